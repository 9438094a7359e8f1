"""Run past rounds as if each were still to come, and test the forecasts."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from itertools import chain, groupby, product
from typing import Any

from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.forecast.backtest.tasks import Inputs, Score, Skipped, Slot, fit, score_rounds
from jmafeed.forecast.backtest.timeline import Timeline, listed_until
from jmafeed.forecast.backtest.workers import Workers, dask_workers, local_workers, pickled_model
from jmafeed.forecast.errors import ForecastError, TooLittleCatalog
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import Window, class_named
from jmafeed.forecast.models.contract import NamedModel
from jmafeed.forecast.models.learning import HOW_TO_IMPORT, covered_time, passed_over
from jmafeed.forecast.models.refitting import is_fresh
from jmafeed.forecast.models.registry import resolve_model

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


@dataclass(frozen=True, slots=True)
class Backtest:
    plan: Plan
    scores: list[Score]
    skipped: list[Skipped]
    live: bool = False
    # How many live rounds knew of no felt earthquake since their last bulletin.
    rounds_without_felt: int = 0


def run_backtest(
    plan: Plan,
    catalog: Hypocentres | Timeline,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = no_progress,
) -> Backtest:
    """With a `Timeline`, each forecast sees only what a worker would have known.

    The result does not depend on where the work runs.
    """
    timeline = None
    if isinstance(catalog, Timeline):
        timeline, catalog = catalog, catalog.catalog
    models = {
        name: pickled_model(name, plan.model(name), for_cluster=bool(scheduler))
        for name in plan.all_models
    }
    inputs = Inputs(plan.regions, plan.class_name, plan.against, models, catalog, timeline)
    slots = [Slot(grid, w.start) for grid, w in product(range(len(plan.regions)), plan.windows)]
    covered = [slot for slot in slots if inputs.covered(slot).days]
    if not covered:
        raise _nothing_covered(catalog, inputs.round(slots[0]), plan.period)
    skipped = [Skipped(slot, NOT_COVERED) for slot in set(slots).difference(covered)]
    scores: list[Score] = []
    pool = dask_workers(inputs, scheduler) if scheduler else local_workers(inputs, workers)
    with pool as run:
        for outcome in _outcomes(plan, timeline, covered, run, progress):
            if isinstance(outcome, Skipped):
                skipped.append(outcome)
            else:
                scores += outcome
    if not scores:
        raise TooLittleCatalog(skipped[-1].reason)
    if timeline is None:
        return Backtest(plan, scores, sorted(skipped))
    issued = map(class_named(plan.class_name).issue_time, {score.slot.start for score in scores})
    without_felt = sum(not timeline.has_felt_at(moment) for moment in issued)
    return Backtest(plan, scores, sorted(skipped), live=True, rounds_without_felt=without_felt)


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
    plan: Plan, timeline: Timeline | None, slots: list[Slot], run: Workers, progress: Progress
) -> Iterator[list[Score] | Skipped]:
    groups = _sharing_a_fit(plan, timeline, slots)
    fitting = list(product(groups, plan.all_models))
    fits = _tracked("fitting", run(fit, fitting), len(fitting), progress)
    by_round = {(group[0], name): each for (group, name), each in zip(fitting, fits, strict=True)}
    # The rounds between two bulletins are one task: the parameters travel once, and a model finds
    # most of the past as it was in the round before.
    issue_time = class_named(plan.class_name).issue_time
    tasks = [
        (list(batch), {name: by_round[group[0], name] for name in plan.all_models})
        for group in groups
        for _, batch in groupby(group, lambda slot: listed_until(issue_time(slot.start)))
    ]
    outcomes = chain.from_iterable(run(score_rounds, tasks))
    yield from _tracked("testing rounds", outcomes, len(slots), progress)


def _tracked(doing: str, results: Iterator[Any], total: int, progress: Progress) -> Iterator[Any]:
    progress(doing, 0)
    for done, result in enumerate(results, 1):
        progress(f"{doing}: {done} of {total}", done / total)
        yield result


def _sharing_a_fit(plan: Plan, timeline: Timeline | None, slots: list[Slot]) -> list[list[Slot]]:
    """The rounds in runs, each of which uses the fit that is made for its first."""
    fit_time = class_named(plan.class_name).fit_time

    def serves(first: Slot, slot: Slot) -> bool:
        if timeline is None:
            return slot.start - first.start < timedelta(plan.refit_days)
        then, now = (timeline.count_at(fit_time(each.start)) for each in (first, slot))
        return is_fresh(slot.start - fit_time(first.start), then, now, plan.refit_days)

    groups: list[list[Slot]] = []
    for slot in slots:
        if groups and groups[-1][0].grid == slot.grid and serves(groups[-1][0], slot):
            groups[-1].append(slot)
        else:
            groups.append([slot])
    return groups
