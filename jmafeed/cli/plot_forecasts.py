"""Fetching what the forecast, tests and gain charts draw: from files, or from the experiment."""

from collections.abc import Mapping
from typing import Any

from jmafeed.catalog.charted_forecasts import round_scores
from jmafeed.catalog.columns import load_hypocentres
from jmafeed.charts.forecast import Outcome
from jmafeed.charts.gain import Score, read_scores
from jmafeed.charts.kinds import Kind
from jmafeed.charts.options import ChartError
from jmafeed.cli.options import with_catalog
from jmafeed.experiment.catalog_files import read_catalog
from jmafeed.forecast.evaluation import evaluate
from jmafeed.forecast.files import read_forecast
from jmafeed.forecast.gridded import Forecast
from jmafeed.seismicity.hypocentres import Hypocentres
from jmafeed.selection import Selection
from jmafeed.vocabulary import utc_now


def load_experiment(kind: Kind, given: Mapping[str, Any]) -> object:
    if kind.name == "gain":
        return _scores(given)
    forecast = read_forecast(given["file"]) if "file" in given else _stored(kind, given)
    catalog = _catalog(forecast, given)
    if kind.name == "forecast":
        return Outcome(forecast, catalog)
    if (now := utc_now()) <= forecast.window.start:
        raise ChartError("this forecast's window has not begun, so there is nothing to test")
    return evaluate(forecast, catalog, now=now)


def _scores(given: Mapping[str, Any]) -> list[Score]:
    if file := given.get("file"):
        return read_scores(file.read_bytes(), str(file))
    rows = with_catalog(lambda each: round_scores(each, given.get("region"), given.get("class")))
    return list(map(Score.model_validate, rows))


def _stored(kind: Kind, given: Mapping[str, Any]) -> Forecast:
    raise ChartError("give the forecast with --file")


def _catalog(forecast: Forecast, given: Mapping[str, Any]) -> Hypocentres:
    if files := given.get("catalog"):
        return read_catalog(files)
    selection = Selection(starttime=forecast.window.start, endtime=forecast.window.end)
    return with_catalog(lambda connection: load_hypocentres(connection, selection))
