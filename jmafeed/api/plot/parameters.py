"""Loading what the parameters chart draws: a fit to bulletin files, or a stored forecast's."""

from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

from jmafeed.api.data import CatalogData
from jmafeed.api.errors import ArgumentError
from jmafeed.api.forecasts.arguments import region_of
from jmafeed.api.hypocentres import hypocentres
from jmafeed.api.plot.forecasts import stored_forecast
from jmafeed.api.plot.request import Loaded
from jmafeed.catalog.query.agencies import agencies, default_agency
from jmafeed.catalog.query.contents import is_synthetic
from jmafeed.charts.forecasts.parameters import FitWithRound
from jmafeed.charts.options import ChartError
from jmafeed.domain.progress import Progress
from jmafeed.domain.selection import Selection
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models.fit_progress import reporting_fits_to
from jmafeed.forecast.models.hist_etas.fitted import HistFitted
from jmafeed.forecast.models.registry import fit_model

MODEL = "hist-etas"


def load_fit(data: CatalogData, given: Mapping[str, Any], progress: Progress) -> Loaded:
    if "catalog" in given:
        if "forecast_id" in given:
            raise ArgumentError(
                "--forecast-id names a stored fit, and --catalog asks for a new one"
            )
        data = CatalogData(data.settings, given["catalog"], data.read_options)
    if data.files and "forecast_id" not in given:
        return Loaded(_new_fit(data, given, progress), ", ".join(path.name for path in data.files))

    forecast = data.read(lambda each: stored_forecast(each, {**given, "model": MODEL}))
    if forecast.model != MODEL:
        raise ChartError(f"that forecast is of {forecast.model}, and only {MODEL} has these maps")
    fit = FitWithRound(HistFitted.from_parameters(forecast.parameters), forecast.round)
    agency = default_agency(data.read(agencies))
    return Loaded(fit, agency, from_database=True, synthetic=data.read(is_synthetic))


def _new_fit(data: CatalogData, given: Mapping[str, Any], progress: Progress) -> FitWithRound:
    """To all that the files hold."""
    if "region" not in given:
        raise ArgumentError("say which region to fit, such as kanto3d", "--region")
    region = region_of(given["region"], None, None, None)
    catalog = hypocentres(data, Selection(), progress)
    if not len(catalog):
        raise ChartError("these files hold no earthquake")
    after = datetime.fromtimestamp(int(catalog.time_s[-1]) + 1, UTC)
    round = Round.of(region, given.get("class_", "1day"), after)
    with reporting_fits_to(progress):
        return FitWithRound(HistFitted.from_parameters(fit_model(MODEL, catalog, round)), round)
