"""Forecasting and testing past rounds."""

import logging
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import count
from pathlib import Path
from typing import Any

from jmafeed.api.data import CatalogData
from jmafeed.api.errors import ArgumentError
from jmafeed.api.forecasts.arguments import (
    TimeLike,
    checking_arguments,
    model_of,
    region_of,
    round_time_of,
)
from jmafeed.api.forecasts.report import ScoreReport
from jmafeed.api.hypocentres import hypocentres, timeline
from jmafeed.api.options import PathName
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.domain.selection import select
from jmafeed.forecast.backtest import report
from jmafeed.forecast.backtest.run import Plan, run_backtest
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import Window
from jmafeed.forecast.models.contract import NamedModel
from jmafeed.forecast.models.refitting import REFIT_DAYS
from jmafeed.forecast.models.registry import BASELINE, ModelLike, normalize_model_name
from jmafeed.forecast.renewal.model import warn_of_idle_sources, with_renewal
from jmafeed.forecast.renewal.sources import read_sources

log = logging.getLogger(__name__)

MAX_REFIT_DAYS = 36_500
MAX_WORKERS = 1024


def backtest(
    data: CatalogData,
    model: ModelLike | Sequence[ModelLike],
    *,
    region: str,
    class_: str,
    from_: TimeLike,
    to: TimeLike,
    against: ModelLike = BASELINE,
    nodes: PathName | None = None,
    cell_degrees: float | str | Iterable[float | str] | None = None,
    layer_km: float | None = None,
    renewal: PathName | None = None,
    live: bool = False,
    refit_days: int = REFIT_DAYS,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = no_progress,
) -> ScoreReport:
    """Forecast and test the rounds that start from `from_` and before `to`.

    `model` and `cell_degrees` take one value, a list, or text with commas. With `live`, each
    forecast sees only what a worker would have known when it issued it. The sources of
    `renewal` are added to each `model`, and not to `against`.
    """
    period = Window(round_time_of(from_, "--from"), round_time_of(to, "--to"))
    given, sizes = _listed(model), _cell_sizes(cell_degrees)
    if not given:
        raise ArgumentError("name at least one model", "--model")
    if period.end <= period.start:
        raise ArgumentError("it must be after --from", "--to")
    if nodes and len(sizes) > 1:
        raise ArgumentError("a list of nodes has one size of cell", "--cell-degrees")
    if not 1 <= refit_days <= MAX_REFIT_DAYS:
        raise ArgumentError(f"it must be from 1 to {MAX_REFIT_DAYS:,}", "--refit-days")
    if workers is not None and not 1 <= workers <= MAX_WORKERS:
        raise ArgumentError(f"it must be from 1 to {MAX_WORKERS:,}", "--workers")
    if workers and scheduler:
        raise ArgumentError("a Dask cluster has its own workers", "--workers")

    *models, reference = _distinctly_named([*given, against])
    regions = tuple(region_of(region, nodes, size, layer_km) for size in sizes)
    if renewal:
        sources = read_sources(Path(renewal), period.end)
        with checking_arguments():
            warn_of_idle_sources(sources, Round.of(regions[0], class_.lower(), period.start))
        models = [with_renewal(each, sources) for each in models]
    names = tuple(dict.fromkeys(each.name for each in models))
    by_name = {each.name: each for each in (*models, reference)}
    with checking_arguments():
        plan = Plan(names, reference.name, regions, class_.lower(), period, refit_days, by_name)

    end = plan.windows[-1].end
    earthquakes = (
        timeline(data, end, progress) if live else hypocentres(data, select(endtime=end), progress)
    )
    done = run_backtest(plan, earthquakes, workers=workers, scheduler=scheduler, progress=progress)
    if done.rounds_without_felt:
        log.warning("%s", report.without_felt(done))
    return ScoreReport(report.as_json(done), partial(report.as_text, done))


def _listed(given: object) -> list[Any]:
    """One value or several as a list, with any text split at commas and blanks."""
    if isinstance(given, str):
        return given.replace(",", " ").split()
    if isinstance(given, Iterable) and not hasattr(given, "fit"):
        return [value for each in given for value in _listed(each)]
    return [] if given is None else [given]


def _cell_sizes(given: object) -> list[float | None]:
    try:
        return [*dict.fromkeys(map(float, _listed(given)))] or [None]
    except (TypeError, ValueError):
        raise ArgumentError("write them like 0.05,0.1", "--cell-degrees") from None


def _distinctly_named(given: Sequence[ModelLike]) -> list[NamedModel]:
    """Each model. Objects that share a name, as in a sweep of one class, are numbered from 2."""
    taken = {normalize_model_name(each) for each in given if isinstance(each, str)}
    names: dict[int, str] = {}
    models = []
    for each in given:
        model = model_of(each)
        if not isinstance(each, str) and id(each) not in names:
            numbered = (model.name if n == 1 else f"{model.name}-{n}" for n in count(1))
            names[id(each)] = next(name for name in numbered if name not in taken)
            taken.add(names[id(each)])
        models.append(model._replace(name=names.get(id(each), model.name)))
    return models
