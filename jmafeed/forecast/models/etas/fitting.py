"""From a catalog to a fit: what may be learned from, and the steps in their order."""

from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.forecast.errors import TooLittleCatalog
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import Window
from jmafeed.forecast.models.etas import background, magnitudes
from jmafeed.forecast.models.etas.constants import CHOSEN, Constants
from jmafeed.forecast.models.etas.estimation import Estimate, estimate, target_rows
from jmafeed.forecast.models.etas.fitted import Fitted
from jmafeed.forecast.models.etas.plane import Plane
from jmafeed.forecast.models.etas.productivity import Productivity, fit_productivity
from jmafeed.forecast.models.etas.quakes import Quakes, with_missed
from jmafeed.forecast.models.learning import HOW_TO_IMPORT, CoveredTime, covered_time, learning_set
from jmafeed.forecast.models.ri import LEARN_FROM, MIN_MAGNITUDE

# Fewer cannot settle eight parameters and a map.
MIN_EARTHQUAKES = 100
# Earthquakes under the cut-off are triggers down to here, if this share of the time lists them.
MIN_TRIGGER_MAGNITUDE = 2.0
MIN_TRIGGER_TIME_SHARE = 0.9


@dataclass(frozen=True)
class Learning:
    """What a fit learns from. `quakes` go down to `least`, and are fitted from `cut_off` up."""

    plane: Plane
    quakes: Quakes
    covered: CoveredTime
    cut_off: float
    least: float
    earthquakes: int

    @classmethod
    def of(cls, past: Hypocentres, round: Round, least: float = MIN_TRIGGER_MAGNITUDE) -> Self:
        """Raises TooLittleCatalog."""
        cut_off, earthquakes, covered = _learning_period(past, round)
        least = next(
            limit
            for limit in [*_limits(past, least), cut_off]
            if covered_time(past, round.region, limit, period_before(round)).days
            >= MIN_TRIGGER_TIME_SHARE * covered.days
        )
        plane, least = Plane(round.region), min(least, cut_off)
        return cls(
            plane, quakes_of(plane, past, cut_off, least), covered, cut_off, least, earthquakes
        )

    @cached_property
    def listed(self) -> Floats:
        """1 in covered time. Felt earthquakes between bulletins would bias a map towards land."""
        return self.covered.holds(self.quakes.time_s).astype(np.float64)

    @cached_property
    def estimate(self) -> Estimate:
        """The maximum of the likelihood, with the same triggering everywhere."""
        plane, quakes = self.plane, self.quakes
        smoother = background.held_out_smoother(plane, quakes, background.spreads_km2(quakes))
        mapped = self.listed * (quakes.excess >= 0)
        return estimate(
            quakes, self.covered, plane.inside, lambda chance: smoother(chance * mapped)
        )

    def fitted(self, constants: Constants = CHOSEN) -> Fitted:
        found = self.estimate
        productivity = fit_productivity(self.plane, self.quakes, self.covered, found, constants)
        background_map = self.background_map(productivity.background_chance, constants)
        return self.assembled(found, productivity, background_map, constants)

    def assembled(
        self,
        found: Estimate,
        productivity: Productivity,
        background_map: Floats,
        constants: Constants = CHOSEN,
    ) -> Fitted:
        """A whole fit from these parts, however they were estimated."""
        quakes = self.quakes
        chance, by_depth = productivity.background_chance, productivity.by_depth
        targets = quakes.take(target_rows(quakes, self.covered, self.plane.inside))
        triggers = quakes.take(self.plane.inside(quakes.x_km, quakes.y_km) & (self.listed > 0))
        all_productivity = triggers.count @ found.triggering.productivity(triggers.excess)
        maps = background_map, self.anchor_share_map(constants)
        return Fitted(
            min_magnitude=self.cut_off,
            earthquakes=self.earthquakes,
            earthquakes_per_day=float(targets.count.sum()) / self.covered.days,
            background_per_day=found.background_per_day,
            triggering=found.triggering,
            mean_productivity=float(all_productivity / targets.count.sum()),
            b_value=magnitudes.b_value_above_anchor(targets, self.cut_off),
            background_map=maps[0],
            anchor_share_map=maps[1],
            min_trigger_magnitude=self.least,
            background_factor=self.background_factor(chance, *maps, found.background_per_day),
            productivity_map=productivity.by_node,
            productivity_by_depth=None if by_depth is None else by_depth.tolist(),
        )

    def background_factor(
        self,
        chance: Floats,
        background_map: Floats,
        share_map: Floats,
        per_day: float | None = None,
    ) -> float:
        """The background that reached the anchor, over what the maps give, drawn towards 1."""
        quakes = self.quakes
        large = quakes.excess >= magnitudes.anchor(self.cut_off) - self.cut_off - 1e-6
        seen = (quakes.count * chance)[large & target_rows(quakes, self.covered, self.plane.inside)]
        per_day = self.estimate.background_per_day if per_day is None else per_day
        expected = per_day * self.covered.days * (background_map @ share_map)
        prior = magnitudes.PRIOR_EARTHQUAKES
        return float((seen.sum() + prior) / (expected + prior))

    def background_map(self, chance: Floats, constants: Constants = CHOSEN) -> Floats:
        """Each cell's share of the background from the cut-off up, from all sizes of earthquake."""
        spreads = background.spreads_km2(self.quakes, -np.inf)
        shares = background.background_map(
            self.plane, self.quakes, spreads, chance * self.listed, constants
        )
        shares *= self.cut_off_share_map(constants)
        return np.asarray(shares / shares.sum())

    def cut_off_share_map(self, constants: Constants = CHOSEN) -> Floats:
        """For each cell, the share of the earthquakes from `least` up that reach the cut-off."""
        if self.least < self.cut_off:
            return self._share_reaching(self.least, self.cut_off, constants)
        return np.ones(len(self.plane.region))

    def anchor_share_map(self, constants: Constants = CHOSEN) -> Floats:
        return self._share_reaching(self.cut_off, magnitudes.anchor(self.cut_off), constants)

    def _share_reaching(self, lowest: float, highest: float, constants: Constants) -> Floats:
        steps = magnitudes.levels(lowest - self.cut_off, highest - self.cut_off)
        return magnitudes.share_reaching(
            self.plane, self.quakes.take(self.listed > 0), steps, constants
        )


def period_before(round: Round) -> Window:
    return Window(LEARN_FROM, round.window.start)


def quakes_of(plane: Plane, past: Hypocentres, cut_off: float, least: float | None) -> Quakes:
    recent = past.where(slice(int(np.searchsorted(past.time_s, LEARN_FROM.timestamp())), None))
    return with_missed(plane.quakes(recent, cut_off, least), cut_off)


def _limits(past: Hypocentres, lowest: float) -> list[float]:
    """This magnitude, and the higher ones at which bulletins are cut, in rising order."""
    limits = (float(np.ceil(10 * (each.min_magnitude or 0) - 1e-6)) / 10 for each in past.coverage)
    return sorted({lowest, *(max(lowest, limit) for limit in limits)})


def _learning_period(past: Hypocentres, round: Round) -> tuple[float, int, CoveredTime]:
    """The lowest cut-off that the bulletins allow, their earthquakes above it, and their time."""
    refusals = []
    for cut_off in _limits(past, MIN_MAGNITUDE):
        try:
            learned, covered = learning_set(past, round.region, cut_off, period_before(round))
        except TooLittleCatalog as refusal:
            refusals.append(refusal)
            continue
        if len(learned) >= MIN_EARTHQUAKES:
            return cut_off, len(learned), covered
        refusals.append(
            TooLittleCatalog(
                f"too little catalog: the {covered.days:.0f} covered days hold {len(learned)} "
                f"earthquakes of M{cut_off:g} and above in {round.region.label}, and etas needs "
                f"at least {MIN_EARTHQUAKES}. {HOW_TO_IMPORT}"
            )
        )
    raise refusals[0]
