"""Run past rounds as if each were still to come, and test the forecasts."""

import pickle
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from itertools import product
from typing import Any, NamedTuple

from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.forecast.backtest.workers import Workers, dask_workers, local_workers, pickled_model
from jmafeed.forecast.errors import ForecastError, TooLittleCatalog
from jmafeed.forecast.evaluation.comparison import Comparison, compare
from jmafeed.forecast.evaluation.observed import observe
from jmafeed.forecast.evaluation.suite import evaluate
from jmafeed.forecast.grid.gridded import Parameters
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import Window, class_named
from jmafeed.forecast.models.contract import NamedModel
from jmafeed.forecast.models.learning import HOW_TO_IMPORT, CoveredTime, covered_time, passed_over
from jmafeed.forecast.models.registry import fit_model, make_forecast, resolve_model

NOT_COVERED = "no bulletin covers the round"


@dataclass(frozen=True, slots=True)
class Plan:
    """Every model against one, on each grid, in the rounds that start within `period`."""

    models: tuple[str, ...]
    against: str
    regions: tuple[ForecastRegion, ...]
    class_name: str
    period: Window
    refit_days: int
    # The models that their names alone would not find.
    given: Mapping[str, NamedModel] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for name in self.all_models:
            self.model(name).create()
        if not self.windows:
            rules = class_named(self.class_name)
            following = rules.window_of(rules.number_at(self.period.start) + 1)
            raise ForecastError(
                f"no {self.class_name} round starts from {self.period}; the next is {following}"
            )

    def model(self, name: str) -> NamedModel:
        return self.given.get(name) or resolve_model(name)

    @property
    def all_models(self) -> tuple[str, ...]:
        return tuple(dict.fromkeys((*self.models, self.against)))

    @property
    def windows(self) -> list[Window]:
        return list(class_named(self.class_name).windows(*self.period))


class Slot(NamedTuple):
    """One round, by its place in `Plan.regions` and its start."""

    grid: int
    start: datetime


@dataclass(frozen=True, slots=True, eq=False)
class Score:
    """One model in one round. `evaluation` is as `jmafeed evaluate --json` gives it."""

    model: str
    slot: Slot
    evaluation: dict[str, Any]
    comparison: Comparison


class Skipped(NamedTuple):
    slot: Slot
    reason: str


@dataclass(frozen=True, slots=True)
class Backtest:
    plan: Plan
    scores: list[Score]
    skipped: list[Skipped]


@dataclass(frozen=True, slots=True)
class _Inputs:
    """What each worker is sent, once."""

    regions: tuple[ForecastRegion, ...]
    class_name: str
    against: str
    pickled_models: dict[str, bytes]
    catalog: Hypocentres

    def model(self, name: str) -> NamedModel:
        """A new copy, so that nothing a model keeps from a later round reaches an earlier one."""
        try:
            model: NamedModel = pickle.loads(self.pickled_models[name])
        except Exception as error:
            raise ForecastError(f"a worker cannot load the model {name!r}: {error!r}") from error
        return model

    def round(self, slot: Slot) -> Round:
        return Round.of(self.regions[slot.grid], self.class_name, slot.start)

    def covered(self, slot: Slot) -> CoveredTime:
        round = self.round(slot)
        return covered_time(self.catalog, round.region, round.magnitudes.first, round.window)


def run_backtest(
    plan: Plan,
    catalog: Hypocentres,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = no_progress,
) -> Backtest:
    """The result does not depend on where the work runs."""
    models = {
        name: pickled_model(name, plan.model(name), for_cluster=bool(scheduler))
        for name in plan.all_models
    }
    inputs = _Inputs(plan.regions, plan.class_name, plan.against, models, catalog)
    slots = [Slot(grid, w.start) for grid, w in product(range(len(plan.regions)), plan.windows)]
    covered = [slot for slot in slots if inputs.covered(slot).days]
    if not covered:
        raise _nothing_covered(catalog, inputs.round(slots[0]), plan.period)
    skipped = [Skipped(slot, NOT_COVERED) for slot in set(slots).difference(covered)]
    scores: list[Score] = []
    pool = dask_workers(inputs, scheduler) if scheduler else local_workers(inputs, workers)
    with pool as run:
        for outcome in _outcomes(plan, covered, run, progress):
            if isinstance(outcome, Skipped):
                skipped.append(outcome)
            else:
                scores += outcome
    if not scores:
        raise TooLittleCatalog(skipped[-1].reason)
    return Backtest(plan, scores, sorted(skipped))


def _nothing_covered(catalog: Hypocentres, round: Round, period: Window) -> TooLittleCatalog:
    asked = catalog, round.region, round.magnitudes.first
    known, instead = covered_time(*asked), ""
    if known.days:
        first, last = (
            datetime.fromtimestamp(s, UTC) for s in (known.starts_s[0], known.ends_s[-1])
        )
        instead = f" What is covered lies within {Window(first, last)}."
    return TooLittleCatalog(
        f"no bulletin covers a round of {round.region.label} from {period}, so there is nothing "
        f"to test against.{instead}{passed_over(*asked)} {HOW_TO_IMPORT}"
    )


def _outcomes(
    plan: Plan, slots: list[Slot], run: Workers, progress: Progress
) -> Iterator[list[Score] | Skipped]:
    def stage(doing: str, work: Callable[[_Inputs, Any], Any], tasks: list[Any]) -> Iterator[Any]:
        progress(doing, 0)
        for done, result in enumerate(run(work, tasks), 1):
            progress(f"{doing}: {done} of {len(tasks)}", done / len(tasks))
            yield result

    fitted_at: dict[Slot, Slot] = {}
    latest = slots[0]
    for slot in slots:
        if slot.grid != latest.grid or slot.start - latest.start >= timedelta(plan.refit_days):
            latest = slot
        fitted_at[slot] = latest
    fits = list(product(dict.fromkeys(fitted_at.values()), plan.all_models))
    parameters = dict(zip(fits, stage("fitting", _fit, fits), strict=True))
    rounds = [
        (slot, {name: parameters[fitted_at[slot], name] for name in plan.all_models})
        for slot in slots
    ]
    yield from stage("testing rounds", _score, rounds)


def _fit(inputs: _Inputs, task: tuple[Slot, str]) -> Parameters | None:
    slot, name = task
    try:
        return fit_model(inputs.model(name), inputs.catalog, inputs.round(slot))
    except TooLittleCatalog:
        return None  # Each round then tries for itself, as the catalog grows.


def _score(
    inputs: _Inputs, task: tuple[Slot, dict[str, Parameters | None]]
) -> list[Score] | Skipped:
    """Where a bulletin covers part of a round, that part meets its share of the forecasts."""
    slot, parameters = task
    round, covered = inputs.round(slot), inputs.covered(slot)
    try:
        forecasts = {
            name: make_forecast(inputs.model(name), inputs.catalog, round, fitted)
            for name, fitted in parameters.items()
        }
    except TooLittleCatalog as refusal:
        return Skipped(slot, str(refusal))
    forecasts = {name: f.scaled(covered.days / round.window.days) for name, f in forecasts.items()}
    during = observe(inputs.catalog, round).earthquakes
    observed = during.where(covered.holds(during.time_s))
    against = forecasts[inputs.against]
    return [
        Score(
            name,
            slot,
            evaluate(forecast, observed, None if forecast is against else against).as_json(),
            compare(forecast, against, observed),
        )
        for name, forecast in forecasts.items()
    ]
