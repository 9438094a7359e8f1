"""Fitted parameters, kept in the database for every worker to use."""

import json
import logging
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from jmafeed.database.connections import Connection
from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.experiment.context import compute
from jmafeed.experiment.store import forecasts
from jmafeed.experiment.store.forecasts import FitRow, FitSeries, get_blob, put_blob
from jmafeed.forecast.formats.packing import pack_grid
from jmafeed.forecast.grid.gridded import Parameters
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models.fit_progress import reporting_fits_to
from jmafeed.forecast.models.learning import before
from jmafeed.forecast.models.refitting import is_fresh
from jmafeed.forecast.models.registry import fit_model, resolve_model

log = logging.getLogger(__name__)

UPDATE_CLASS = "1day"
# Longer parameters are maps, which the view leaves out.
SUMMARY_CHARACTERS = 500


class Fit(NamedTuple):
    id: int
    parameters: Parameters


async def fit_for(
    connection: Connection,
    model: str,
    class_name: str,
    round: Round,
    catalog: Hypocentres,
    now: datetime,
    *,
    allow_stale: bool,
) -> Fit:
    """A fit that saw nothing of the round: a stored one if it is fresh or `allow_stale`."""
    start = round.window.start
    series = await _series(connection, model, class_name, round)
    earthquakes = len(before(catalog, start))
    stored = await forecasts.newest_fit(connection, series, start)
    if stored and (allow_stale or _is_fresh(stored, start, earthquakes)):
        return Fit(stored.id, json.loads(await get_blob(connection, stored.parameters_digest)))

    text = json.dumps(await compute(lambda: _logged_fit(model, catalog, round)), allow_nan=False)
    parameters = json.loads(text)
    summary = {
        name: value
        for name, value in parameters.items()
        if len(json.dumps(value)) <= SUMMARY_CHARACTERS and not name.endswith("_map")
    }
    learned = min(start, now), earthquakes
    return Fit(
        await forecasts.put_fit(connection, series, *learned, text.encode(), summary), parameters
    )


async def update_region(
    connection: Connection, model: str, regions: Iterable[ForecastRegion], now: datetime
) -> str | None:
    """The region of the next-24-hours forecast: the first that its model has been fitted for."""
    for region in regions:
        series = await _series(connection, model, UPDATE_CLASS, Round.of(region, UPDATE_CLASS, now))
        if await forecasts.newest_fit(connection, series, now):
            return region.name
    return None


async def _series(connection: Connection, model: str, class_name: str, round: Round) -> FitSeries:
    grid = await put_blob(connection, pack_grid(round.region, round.magnitudes))
    return FitSeries(model, resolve_model(model).package.version, grid, class_name)


def _logged_fit(model: str, catalog: Hypocentres, round: Round) -> Parameters:
    with reporting_fits_to(lambda doing, _: log.info("%s, for %s", doing, round.region.name)):
        return fit_model(model, catalog, round)


def _is_fresh(stored: FitRow, start: datetime, earthquakes: int) -> bool:
    return is_fresh(start - stored.learned_until, stored.earthquakes, earthquakes)
