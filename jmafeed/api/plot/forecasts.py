"""Loading what the forecast, tests and gain charts draw: from files, or from the experiment."""

from collections import deque
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from jmafeed.api.data import CatalogData
from jmafeed.api.hypocentres import hypocentres
from jmafeed.api.plot.request import ChartRequest, Loaded
from jmafeed.bulletin.errors import BulletinError
from jmafeed.bulletin.options import ReadOptions
from jmafeed.bulletin.reader import is_bulletin, read_bulletin
from jmafeed.catalog.query.agencies import agencies, default_agency
from jmafeed.catalog.query.contents import is_synthetic
from jmafeed.catalog.temporary.files import read_catalog
from jmafeed.charts.forecasts.forecast import ForecastWithCatalog
from jmafeed.charts.forecasts.gain import RoundGain, read_scores
from jmafeed.charts.options import ChartError
from jmafeed.database.connections import Connection
from jmafeed.domain.agencies import JMA
from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.domain.selection import Selection
from jmafeed.domain.vocabulary import utc_now
from jmafeed.experiment.store.charted import newest_forecast, round_scores
from jmafeed.experiment.store.frozen import load_forecast
from jmafeed.files.archives import members
from jmafeed.forecast.evaluation.suite import evaluate, selection_to_test
from jmafeed.forecast.formats.files import read_forecast
from jmafeed.forecast.grid.gridded import GriddedForecast


def load_experiment(data: CatalogData, request: ChartRequest) -> Loaded:
    """A file of scores does not say whose earthquakes it rests on, so the file is credited."""
    name, given = request.kind.name, request.options
    subject = _scores(data, given) if name == "gain" else _forecast(data, name, given)
    files_alone = "file" in given and (name == "gain" or "catalog" in given or bool(data.files))
    named = given["file"].name if files_alone else None
    if "catalog" in given:
        named = _agency_of(given["catalog"], ReadOptions())
    elif data.files and name != "gain":
        named = _agency_of(data.files, data.read_options)
    if files_alone:
        return Loaded(subject, named)
    agency = named or default_agency(data.read(agencies))
    return Loaded(subject, agency, from_database=True, synthetic=data.read(is_synthetic))


def _agency_of(paths: Sequence[Path], options: ReadOptions) -> str | None:
    """Whose earthquakes count in these files. A pipe cannot be read again, and goes by its name."""
    if not all(path.is_file() or path.is_dir() for path in paths):
        return ", ".join(path.name for path in paths)
    held = set()
    for member in members(paths):
        with member.open() as stream:
            if not is_bulletin(stream):
                held.add(JMA)  # a telegram
                continue
            bulletin = read_bulletin(stream, member.name, options)
            deque(bulletin.batches(), maxlen=0)  # the agency is known after the last line
            held.add(bulletin.agency)
    return options.agency if options.agency in held else default_agency(sorted(held))


def _scores(data: CatalogData, given: Mapping[str, Any]) -> list[RoundGain]:
    if file := given.get("file"):
        return read_scores(file.read_bytes(), str(file))
    rows = data.read(lambda each: round_scores(each, given.get("region"), given.get("class_")))
    return list(map(RoundGain.model_validate, rows))


def _forecast(data: CatalogData, name: str, given: Mapping[str, Any]) -> object:
    if "file" in given:
        forecast = read_forecast(given["file"])
    else:
        forecast = data.read(lambda each: stored_forecast(each, given, tested=name == "tests"))
    start, end = forecast.window
    during = Selection(starttime=start, endtime=end)
    wanted = during if name == "forecast" else selection_to_test(forecast.round)
    observed, now = _observed(data, wanted, given), utc_now()
    if name == "forecast":
        return ForecastWithCatalog(forecast, observed, now)
    if now <= forecast.window.start:
        raise ChartError("this forecast's window has not begun, so there is nothing to test")
    return evaluate(forecast, observed, now=now)


async def stored_forecast(
    connection: Connection, given: Mapping[str, Any], *, tested: bool = False
) -> GriddedForecast:
    """The one that `--forecast-id` names, or else the newest of those asked for."""
    if (id := given.get("forecast_id")) is None:
        wanted = given.get("model"), given.get("region"), given.get("class_")
        id = await newest_forecast(connection, *wanted, tested=tested)
    return await load_forecast(connection, id)


def _observed(data: CatalogData, wanted: Selection, given: Mapping[str, Any]) -> Hypocentres:
    """The earthquakes that `evaluate` and the worker would test the forecast on."""
    if files := given.get("catalog"):
        try:
            return read_catalog(files)
        except BulletinError as error:
            raise ChartError(f"{error} (for reading flags, use `jmafeed import`)") from None
    return hypocentres(data, wanted)
