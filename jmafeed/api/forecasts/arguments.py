"""From the arguments that the forecast questions share to regions, times and forecasts."""

from collections.abc import Iterator
from contextlib import contextmanager
from datetime import date, datetime
from pathlib import Path

from jmafeed.api.errors import ArgumentError
from jmafeed.api.filters import time_of
from jmafeed.api.options import PathName
from jmafeed.domain.progress import Progress
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.formats.files import read_forecast
from jmafeed.forecast.grid.gridded import GriddedForecast
from jmafeed.forecast.grid.japan import region_named
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.schedule import YEARS, Window
from jmafeed.forecast.models.contract import NamedModel
from jmafeed.forecast.models.registry import ModelLike, normalize_model_name, resolve_model

TimeLike = str | date


@contextmanager
def checking_arguments() -> Iterator[None]:
    """Within this block, what the forecast package refuses is the caller's mistake."""
    try:
        yield
    except ForecastError as error:
        raise ArgumentError(str(error)) from error.__cause__


def model_of(given: ModelLike) -> NamedModel:
    """The model, loaded once now so that a wrong one is refused before the catalog is read."""
    with checking_arguments():
        model = resolve_model(normalize_model_name(given) if isinstance(given, str) else given)
        model.create()
    return model


def region_of(
    name: str, nodes: PathName | None, cell_degrees: float | None, layer_km: float | None
) -> ForecastRegion:
    """A wrong name or size is a wrong argument, and a faulty list of nodes a faulty file."""
    name = name.lower()
    with checking_arguments():
        region = region_named(name, cell_deg=cell_degrees, layer_km=layer_km)
    if nodes is None:
        return region
    return region_named(name, nodes=Path(nodes), cell_deg=cell_degrees, layer_km=layer_km)


def round_time_of(given: TimeLike, flag: str) -> datetime:
    """A time at which a round may start or end."""
    time = time_of(given, flag)
    if time.year not in YEARS:
        raise ArgumentError(f"the year is not between {YEARS[0]} and {YEARS[-1]}", flag)
    return time


def forecast_of(
    given: GriddedForecast | PathName,
    start: TimeLike | None,
    end: TimeLike | None,
    progress: Progress,
) -> GriddedForecast:
    """A forecast, or its file. `start` and `end` are for a file that states no dates."""
    first = round_time_of(start, "--start") if start else None
    last = round_time_of(end, "--end") if end else None
    window = Window(first, last) if first and last and first < last else None
    if (first or last) and not window:
        raise ArgumentError("give both, the end after the start", "--start, --end")
    if isinstance(given, GriddedForecast):
        forecast, name = given, "the forecast"
    else:
        forecast, name = read_forecast(Path(given), window, progress), str(given)
    if window and forecast.window != window:
        raise ArgumentError(f"{name} is for {forecast.window}", "--start, --end")
    return forecast
