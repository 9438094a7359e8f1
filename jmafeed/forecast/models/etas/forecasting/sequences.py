"""How productive each sequence is proving: the earthquakes seen, over those that were expected.

Swarms and shallow sequences give several times the average, and slab earthquakes much less. With
a gamma prior on that factor and Poisson counts, its mean is (prior + seen) / (prior + expected).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import expit

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.models.etas import magnitudes
from jmafeed.forecast.models.etas.constants import Constants
from jmafeed.forecast.models.etas.forecasting.parents import Parents
from jmafeed.forecast.models.etas.plane import Plane
from jmafeed.forecast.models.etas.quakes import Quakes
from jmafeed.forecast.models.learning import CoveredTime
from jmafeed.seismicity.period import DAY_S

# Japan has a felt earthquake every few hours. A longer silence means that no telegrams arrive.
MAX_SILENCE_DAYS = 1.0
# The earthquakes of the last minutes have no telegram yet.
UNREPORTED_DAYS = 4.5 / 1440
# The odds that an earthquake is felt grow by e over this much magnitude.
FELT_WIDTH = 0.45
# The ages at which the weight of evidence steps down, as shares of the time that is looked at.
AGE_STEPS = np.array([0, 0.05, 0.15, 0.3, 0.55, 1])


class Evidence:
    """What an earthquake counts for, on a day that a bulletin lists and on one of telegrams.

    Those near the forecast magnitudes count most. `listed` and `felt` hold, for each node, the
    mean count of an earthquake from the cut-off up; one that is not felt counts for nothing.
    """

    def __init__(self, cut_off: float, anchor_share: Floats, constants: Constants) -> None:
        self.constants = constants
        self._levels = levels = magnitudes.levels(0, magnitudes.anchor(cut_off) - cut_off)
        self._listed = constants.evidence_per_magnitude**levels
        self._felt = self._listed * constants.telegram_evidence
        self._felt *= constants.telegram_per_magnitude ** (levels - levels[-1])

        reaching = anchor_share ** (levels[:, None] / max(levels[-1], 0.1))
        shares = -np.diff(reaching, axis=0, append=0)
        # The mean magnitude of each step, of which the last is open upwards.
        mean_magnitude = cut_off + levels + np.where(levels < levels[-1], 0.2, 0.45)
        felt_chance = expit((mean_magnitude - constants.felt_magnitude) / FELT_WIDTH)
        self.listed: Floats = self._listed @ shares
        self.felt: Floats = self._felt * felt_chance @ shares

    def of(self, quakes: Quakes, listed: Floats, felt: Floats) -> Floats:
        """The count of each earthquake, given its weights as a listed and as a felt one."""
        level = self._levels.searchsorted(quakes.excess + 1e-6) - 1
        counts = listed * self._listed[level] + felt * self._felt[level]
        return np.asarray(quakes.count * counts * (level >= 0))


class Memory(NamedTuple):
    """Evidence comes from the `days` before `now`, and fades by e in `fade_days`."""

    now: float
    days: float
    fade_days: float
    prior: float


def activity_ratio(
    plane: Plane,
    quakes: Quakes,
    covered: CoveredTime,
    parents: Parents,
    steady_per_day: Floats,
    evidence: Evidence,
    memory: Memory,
) -> Floats:
    """The factor of each parent's productivity, from the earthquakes around it.

    `steady_per_day` is what each node expects apart from the offspring of `parents`.
    """
    edges, listed, felt = _periods(quakes, covered, memory)
    squares, constants = plane.squares, evidence.constants
    recent = quakes.take(slice(int(quakes.days.searchsorted(edges[0])), None))
    period = np.minimum(edges.searchsorted(recent.days, side="right"), len(listed)) - 1
    seen = squares.sums(
        squares.of(recent.x_km, recent.y_km), evidence.of(recent, listed[period], felt[period])
    )

    def counted(lengths: Floats, node: NDArray[np.intp] | slice) -> Floats:
        return listed @ lengths * evidence.listed[node] + felt @ lengths * evidence.felt[node]

    known_until = covered.ends_s.max(initial=(memory.now - UNREPORTED_DAYS) * DAY_S) / DAY_S
    offspring = parents.known_offspring(np.minimum(edges, known_until), felt > 0)
    square, node = (
        squares.of(parents.x_km, parents.y_km),
        plane.nearest_node(parents.x_km, parents.y_km),
    )
    expected = squares.sums(square, counted(offspring, node))
    expected += squares.sums(
        plane.node_squares, steady_per_day * counted(np.diff(edges), slice(None))
    )

    seen, expected = (
        squares.around(each, constants.sequence_km)[square] + memory.prior
        for each in (seen, expected)
    )
    return np.asarray((seen / expected) ** constants.sequence_power)


def _periods(quakes: Quakes, covered: CoveredTime, memory: Memory) -> tuple[Floats, Floats, Floats]:
    """The edges of periods, and each one's weight if a bulletin lists it or if telegrams do."""
    heard_until = quakes.days[~covered.holds(quakes.time_s)].max(initial=-np.inf) + MAX_SILENCE_DAYS
    ages = memory.now - memory.days * AGE_STEPS
    edges = np.concatenate([ages, covered.starts_s / DAY_S, covered.ends_s / DAY_S, [heard_until]])
    edges = np.unique(edges.clip(ages[-1], memory.now))
    middles = (edges[:-1] + edges[1:]) / 2
    is_listed = covered.holds(middles * DAY_S)
    weight = np.exp((middles - memory.now) / memory.fade_days)
    return edges, weight * is_listed, weight * (~is_listed & (middles < heard_until))
