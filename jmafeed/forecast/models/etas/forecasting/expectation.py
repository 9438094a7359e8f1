"""The expected number of earthquakes in each cell of a window, later generations included.

It is worked out, not simulated, so the same catalog always gives the same smooth forecast. Times
are in days since 1970.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.models.etas.constants import CHOSEN, Constants
from jmafeed.forecast.models.etas.fitted import Fitted
from jmafeed.forecast.models.etas.forecasting.parents import Parents, parents_of
from jmafeed.forecast.models.etas.forecasting.sequences import Evidence, Memory, activity_ratio
from jmafeed.forecast.models.etas.plane import Plane
from jmafeed.forecast.models.etas.quakes import Quakes
from jmafeed.forecast.models.etas.raster import Kernels, Points
from jmafeed.forecast.models.etas.triggering import decay_until
from jmafeed.forecast.models.learning import CoveredTime
from jmafeed.seismicity.period import DAY_S

# Fits are often critical or more over years, and the cascade would then never end.
MAX_BRANCHING = 0.5
# How far back a sequence's productivity is learned from, and how far ahead it is then applied.
SEQUENCE_DAYS = 7.0
# The same for settled earthquakes, whose evidence fades more slowly.
SETTLED_DAYS = 120.0
SETTLED_FADE_DAYS = 30.0
# Later generations have drifted: their kernel is at least this wide, and has this tail.
LATER_KM = 3.0
LATER_Q = 1.5


class Sources(NamedTuple):
    """A forecast before its kernels are spread. `steady` is what needs no spreading, by cell."""

    points: Points
    kernels: tuple[Kernels, Kernels]
    steady: Floats


@dataclass(frozen=True)
class Forecaster:
    """Forecasts from one fit. The earthquakes and the coverage given end before the window."""

    plane: Plane
    fitted: Fitted
    constants: Constants = CHOSEN

    def expected(self, sources: Sources) -> Floats:
        """The number in each cell, from the anchor magnitude up."""
        triggered = self.plane.spread(sources.points, *sources.kernels)
        return (sources.steady + triggered) * self.fitted.anchor_share_map

    def settled(
        self, quakes: Quakes, covered: CoveredTime, until: float, start: float, days: float
    ) -> Floats:
        """The direct offspring of the earthquakes up to `until`, for each cell and day."""
        # Over months and years the fitted decay holds.
        constants = replace(self.constants, decay=1.0)
        parents = parents_of(self.plane, quakes, covered, self.fitted, constants)
        memory = Memory(until, SETTLED_DAYS, SETTLED_FADE_DAYS, constants.settled_prior)
        ratio = self._ratio(quakes, covered, parents, self._background, memory)
        offspring = _offspring(parents, ratio, start, days, SETTLED_FADE_DAYS)
        later = self._descendants(days)
        kernels = self._kernels(parents, offspring / days / (1 + later), later, start)
        return self.plane.spread(parents.points, *kernels)

    def sources(
        self, quakes: Quakes, covered: CoveredTime, settled: Floats, start: float, days: float
    ) -> Sources:
        """From the recent earthquakes, and the map of the settled ones."""
        constants, fitted = self.constants, self.fitted
        parents = parents_of(self.plane, quakes, covered, fitted, constants)
        memory = Memory(
            start, SEQUENCE_DAYS, constants.sequence_fade_days, constants.sequence_prior
        )
        ratio = self._ratio(quakes, covered, parents, self._background + settled, memory)
        offspring = _offspring(parents, ratio, start, days, SEQUENCE_DAYS)
        decay = decay_until(constants.window_left * days, parents.c_days, parents.p)
        later = _descendants(parents.fertility * decay)

        gap_days = start - covered.ends_s[-1] / DAY_S
        unplaced = fitted.background_per_day * days + self._unlisted_offspring(gap_days, days)
        unplaced *= constants.spontaneous_scale * fitted.background_factor
        steady = unplaced * fitted.background_map + constants.settled_scale * days * settled
        kernels = self._kernels(parents, constants.recent_scale * offspring, later, start)
        return Sources(parents.points, kernels, steady * (1 + self._descendants(days)))

    @cached_property
    def _background(self) -> Floats:
        fitted = self.fitted
        return fitted.background_per_day * fitted.background_factor * fitted.background_map

    @cached_property
    def _evidence(self) -> Evidence:
        share = self.fitted.anchor_share_map.reshape(self.plane.region.shape).mean(axis=0)
        return Evidence(self.fitted.min_magnitude, share, self.constants)

    def _ratio(
        self, quakes: Quakes, covered: CoveredTime, parents: Parents, steady: Floats, memory: Memory
    ) -> Floats:
        by_node = steady.reshape(self.plane.region.shape).sum(axis=0)
        return activity_ratio(self.plane, quakes, covered, parents, by_node, self._evidence, memory)

    def _descendants(self, days: float) -> Floats:
        """The later generations, within a window, of an average earthquake in it."""
        decay = self.fitted.triggering.decay_until(self.constants.window_left * days)
        return _descendants(self.fitted.mean_productivity * decay)

    def _kernels(
        self, parents: Parents, offspring: Floats, later: Floats, start: float
    ) -> tuple[Kernels, Kernels]:
        age_days = start - parents.days
        spread = parents.spread_km2 + self.constants.drift_km**2 * age_days / (age_days + 1)
        return (
            Kernels(offspring, spread, parents.q),
            Kernels(offspring * later, self.constants.later_area * spread + LATER_KM**2, LATER_Q),
        )

    def _unlisted_offspring(self, gap_days: float, days: float) -> float:
        """Offspring of the earthquakes since the last bulletin, taken to come at the usual rate."""
        fitted, lags = self.fitted, gap_days * np.linspace(0, 1, 200) ** 4
        decay = fitted.triggering.decay_until(lags + days) - fitted.triggering.decay_until(lags)
        per_day = fitted.earthquakes_per_day * fitted.mean_productivity
        return per_day * float(np.trapezoid(decay, lags))


def _descendants(branching: Floats) -> Floats:
    return np.asarray(1 / (1 - np.minimum(branching, MAX_BRANCHING)) - 1)


def _offspring(
    parents: Parents, ratio: Floats, start: float, days: float, ratio_days: float
) -> Floats:
    """Each parent's direct offspring in the window, times `ratio` in its first `ratio_days`."""
    past, soon, whole = parents.offspring_until(start + np.array([0, min(ratio_days, days), days]))
    return np.asarray(ratio * (soon - past) + whole - soon)
