"""What a backtest's workers do: fit a model, and forecast and test successive rounds."""

import pickle
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from typing import Any, NamedTuple

from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.forecast.backtest.timeline import Timeline
from jmafeed.forecast.errors import ForecastError, TooLittleCatalog
from jmafeed.forecast.evaluation.comparison import Comparison, compare
from jmafeed.forecast.evaluation.dispersion import past_dispersion
from jmafeed.forecast.evaluation.observed import observe
from jmafeed.forecast.evaluation.suite import evaluate
from jmafeed.forecast.formats.packing import as_stored
from jmafeed.forecast.grid.gridded import GriddedForecast, Parameters
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import class_named
from jmafeed.forecast.models.contract import NamedModel
from jmafeed.forecast.models.learning import CoveredTime, covered_time
from jmafeed.forecast.models.registry import fit_model, make_forecast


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


class DatedFit(NamedTuple):
    """Parameters, and the first round that may use them."""

    first: Slot
    parameters: Parameters


@dataclass(frozen=True, slots=True)
class Inputs:
    """What each worker is sent, once. With a `timeline`, the backtest is live."""

    regions: tuple[ForecastRegion, ...]
    class_name: str
    against: str
    pickled_models: dict[str, bytes]
    catalog: Hypocentres
    timeline: Timeline | None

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

    def known_at(self, moment: datetime) -> Hypocentres:
        """With hindsight it is the whole catalog, which `Past` cuts at the round's start."""
        return self.timeline.known_at(moment) if self.timeline else self.catalog


def fit(inputs: Inputs, task: tuple[list[Slot], str]) -> DatedFit | None:
    """Fit a model for the first of these rounds that there is enough catalog for."""
    slots, name = task
    for slot in slots:
        known = inputs.known_at(class_named(inputs.class_name).fit_time(slot.start))
        try:
            return DatedFit(slot, fit_model(inputs.model(name), known, inputs.round(slot)))
        except TooLittleCatalog:
            continue
    return None


def score_rounds(
    inputs: Inputs, task: tuple[list[Slot], dict[str, DatedFit | None]]
) -> list[list[Score] | Skipped]:
    """Forecast and test each round. One that comes before its model's fit tries a fit itself."""
    slots, fits = task

    def parameters_for(slot: Slot) -> dict[str, Parameters | None]:
        return {
            name: each.parameters if each and each.first <= slot else None
            for name, each in fits.items()
        }

    return [_score(inputs, slot, parameters_for(slot)) for slot in slots]


def _score(
    inputs: Inputs, slot: Slot, parameters: dict[str, Parameters | None]
) -> list[Score] | Skipped:
    """Where a bulletin covers part of a round, that part meets its share of the forecasts."""
    round, covered = inputs.round(slot), inputs.covered(slot)
    known = inputs.known_at(class_named(inputs.class_name).issue_time(slot.start))

    def forecast_of(name: str) -> GriddedForecast:
        made = make_forecast(inputs.model(name), known, round, parameters[name])
        if inputs.timeline:
            made = as_stored(made)
        return made.scaled(covered.days / round.window.days)

    try:
        forecasts = {name: forecast_of(name) for name in parameters}
    except TooLittleCatalog as refusal:
        return Skipped(slot, str(refusal))
    during = observe(inputs.catalog, round).earthquakes
    observed = during.where(covered.holds(during.time_s))
    against = forecasts[inputs.against]
    tested = partial(evaluate, dispersion=past_dispersion(inputs.catalog, round))
    return [
        Score(
            name,
            slot,
            tested(forecast, observed, None if forecast is against else against).as_json(),
            compare(forecast, against, observed),
        )
        for name, forecast in forecasts.items()
    ]
