"""Running the CSEP tests on one forecast."""

from functools import partial
from os import PathLike
from pathlib import Path
from typing import TypeGuard

from jmafeed.api.data import CatalogData
from jmafeed.api.errors import ArgumentError
from jmafeed.api.forecasts.arguments import TimeLike, forecast_of, model_of
from jmafeed.api.forecasts.report import ScoreReport
from jmafeed.api.hypocentres import hypocentres
from jmafeed.api.options import PathName
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.domain.selection import select
from jmafeed.domain.vocabulary import utc_now
from jmafeed.forecast.evaluation import suite, summary
from jmafeed.forecast.evaluation.consistency import SEED, SIMULATIONS
from jmafeed.forecast.formats.files import read_forecast
from jmafeed.forecast.grid.gridded import GriddedForecast
from jmafeed.forecast.grid.weights import read_weights, reweighted
from jmafeed.forecast.models.fit_progress import reporting_fits_to
from jmafeed.forecast.models.registry import ModelLike, is_model_name, make_forecast

MAX_SIMULATIONS = 1_000_000


def evaluate(
    data: CatalogData,
    forecast: GriddedForecast | PathName,
    *,
    against: GriddedForecast | PathName | ModelLike | None = None,
    weights: PathName | None = None,
    start: TimeLike | None = None,
    end: TimeLike | None = None,
    simulations: int = SIMULATIONS,
    seed: int = SEED,
    progress: Progress = no_progress,
) -> ScoreReport:
    """N, L, CL, M, S and NB, and with `against` also T and W.

    `against` is another forecast, its file, or a model, which then forecasts the same round.
    """
    if not 1 <= simulations <= MAX_SIMULATIONS:
        raise ArgumentError(f"it must be from 1 to {MAX_SIMULATIONS:,}", "--simulations")
    if seed < 0:
        raise ArgumentError("it cannot be negative", "--seed")
    tested = forecast_of(forecast, start, end, progress)
    if weights:
        tested = reweighted(tested, read_weights(Path(weights), tested.region))

    other, model = None, None
    if isinstance(against, GriddedForecast):
        other = against
    elif isinstance(against, PathLike) or _names_a_file(against):
        other = read_forecast(Path(against), tested.window, progress)
    elif against is not None:
        model = model_of(against)
    period = select(endtime=tested.window.end) if model else suite.selection_to_test(tested.round)
    earthquakes = hypocentres(data, period, progress)
    if model:
        progress(f"fitting {model.name}", 0)
        with reporting_fits_to(progress):
            other = make_forecast(model, earthquakes, tested.round)

    progress("testing", 0)
    now = utc_now()
    # A file with earthquakes still to come is a simulation, and the whole window is tested on it.
    is_simulated = data.files and (earthquakes.time_s > now.timestamp()).any()
    result = suite.evaluate(
        tested,
        earthquakes,
        other,
        now=None if is_simulated else now,
        simulations=simulations,
        seed=seed,
    )
    return ScoreReport(result.as_json(), partial(summary.as_text, result), summary.caveats(result))


def _names_a_file(given: object) -> TypeGuard[str]:
    return isinstance(given, str) and not is_model_name(given)
