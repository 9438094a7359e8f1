"""Fetching what the forecast, tests and gain charts draw: from files, or from the experiment."""

from collections.abc import Mapping
from typing import Any

from jmafeed.bulletin.errors import BulletinError
from jmafeed.catalog.query.files import read_catalog
from jmafeed.catalog.query.hypocentres import load_hypocentres
from jmafeed.charts.forecasts.forecast import ForecastWithCatalog
from jmafeed.charts.forecasts.gain import RoundGain, read_scores
from jmafeed.charts.kinds import ChartKind
from jmafeed.charts.options import ChartError
from jmafeed.cli.plot_catalog import Catalog
from jmafeed.database.connections import Connection
from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.domain.selection import Selection
from jmafeed.domain.vocabulary import utc_now
from jmafeed.experiment.live_catalog import LiveCatalog
from jmafeed.experiment.store.charted import newest_forecast, round_scores
from jmafeed.experiment.store.frozen import load_forecast
from jmafeed.forecast.evaluation.suite import evaluate
from jmafeed.forecast.formats.files import read_forecast
from jmafeed.forecast.grid.gridded import GriddedForecast


def load_experiment(catalog: Catalog, kind: ChartKind, given: Mapping[str, Any]) -> object:
    if kind.name == "gain":
        return _scores(catalog, given)
    if "file" in given:
        forecast = read_forecast(given["file"])
    else:
        forecast = catalog.read(lambda connection: _stored(connection, kind, given))
    observed, now = _observed(catalog, forecast, given), utc_now()
    if kind.name == "forecast":
        return ForecastWithCatalog(forecast, observed, now)
    if now <= forecast.window.start:
        raise ChartError("this forecast's window has not begun, so there is nothing to test")
    return evaluate(forecast, observed, now=now)


def _scores(catalog: Catalog, given: Mapping[str, Any]) -> list[RoundGain]:
    if file := given.get("file"):
        return read_scores(file.read_bytes(), str(file))
    rows = catalog.read(lambda each: round_scores(each, given.get("region"), given.get("class")))
    return list(map(RoundGain.model_validate, rows))


async def _stored(
    connection: Connection, kind: ChartKind, given: Mapping[str, Any]
) -> GriddedForecast:
    if (id := given.get("forecast-id")) is None:
        wanted = given.get("model"), given.get("region"), given.get("class")
        id = await newest_forecast(connection, *wanted, tested=kind.name == "tests")
    return await load_forecast(connection, id)


def _observed(catalog: Catalog, forecast: GriddedForecast, given: Mapping[str, Any]) -> Hypocentres:
    """The earthquakes that `evaluate` would test a file on, or the worker a stored forecast."""
    if files := given.get("catalog"):
        try:
            return read_catalog(files)
        except BulletinError as error:
            raise ChartError(f"{error} (for reading flags, use `jmafeed import`)") from None
    if "file" not in given:
        return catalog.read(LiveCatalog().current).earthquakes
    selection = Selection(starttime=forecast.window.start, endtime=forecast.window.end)
    return catalog.read(lambda connection: load_hypocentres(connection, selection))
