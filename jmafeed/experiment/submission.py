"""Entering an outside forecast in the experiment."""

from dataclasses import replace
from datetime import datetime

from jmafeed.catalog.forecast_events import ForecastKind
from jmafeed.catalog.log import last_seq
from jmafeed.database.connections import Connection
from jmafeed.domain.vocabulary import Clock, utc_now
from jmafeed.experiment.context import regions_of
from jmafeed.experiment.jobs.fitting import update_region
from jmafeed.experiment.jobs.scoring import baseline_of
from jmafeed.experiment.live_catalog import LEAST_MAGNITUDE
from jmafeed.experiment.settings import ExperimentSettings
from jmafeed.experiment.store import forecasts
from jmafeed.experiment.store.forecasts import ForecastRow
from jmafeed.experiment.store.frozen import digest_of, freeze
from jmafeed.experiment.timetable import scheduled_series
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.formats.cells import UNNAMED_REGION
from jmafeed.forecast.grid.gridded import GriddedForecast
from jmafeed.forecast.grid.outlines import REGIONS
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.schedule import YEARS
from jmafeed.forecast.models.registry import BASELINE

KIND = ForecastKind.SUBMISSION


async def submit(
    connection: Connection,
    settings: ExperimentSettings,
    forecast: GriddedForecast,
    clock: Clock = utc_now,
) -> int:
    """Freeze it with its rates as given, and return its id. The same again changes nothing."""
    if forecast.magnitudes.lower_edge < LEAST_MAGNITUDE:
        raise ForecastError(
            f"the experiment scores M{LEAST_MAGNITUDE:g} and above, and this forecast has "
            f"{forecast.magnitudes}; test it with `jmafeed evaluate`"
        )
    if not all(time.year in YEARS for time in forecast.window):
        raise ForecastError(f"{forecast.window} is not within {YEARS[0]} to {YEARS[-1]}")
    region = _recognised(forecast.region, settings)
    forecast = replace(forecast, round=replace(forecast.round, region=region))
    place = KIND, forecast.model, region.name, forecast.window, forecast.magnitudes.first
    if await forecasts.forecast_of_round(connection, *place) is None:
        await freeze(connection, forecast, KIND, await last_seq(connection), clock)
    id = await forecasts.forecast_of_round(connection, *place)
    assert id is not None
    if (await forecasts.forecast_row(connection, id)).sha256 != digest_of(forecast).hex():
        raise ForecastError(
            f"{forecast.model!r} already has forecast {id} for {region.label}, {forecast.window}, "
            "and that is frozen; give this one another model name"
        )
    return id


async def gets_a_gain(
    connection: Connection, settings: ExperimentSettings, row: ForecastRow, now: datetime
) -> bool:
    """Whether the baseline has forecast the same round, or is still to."""
    model, regions = settings.update_model, regions_of(settings).values()
    series = scheduled_series(settings, await update_region(connection, model, regions, now))
    is_run = row.round is not None and any(
        (class_name, region) == (row.class_name, row.region) and BASELINE in models
        for class_name, region, models in series
    )
    return (is_run and now < row.ends_at) or await baseline_of(connection, row) is not None


def _recognised(region: ForecastRegion, settings: ExperimentSettings) -> ForecastRegion:
    """Named by its cells. A file's own word does not put it in a region that is run here."""
    ours = regions_of(settings)
    for each in ours.values():
        if each.has_cells_of(region):
            return replace(region, name=each.name, approximate=each.approximate)
    if region.name in REGIONS and region.name not in ours:
        return region
    return replace(region, name=UNNAMED_REGION)
