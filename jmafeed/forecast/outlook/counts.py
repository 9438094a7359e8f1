"""The distribution of the number of earthquakes in a window.

Earthquakes start at a rate that is itself uncertain, and each brings a cluster whose size grows
with its magnitude. The distribution is worked out from its generating function. That is what
endless simulation would give, and it is as exact for a chance of one in a million as of one in two.
"""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.grid.bins import MagnitudeBins
from jmafeed.forecast.models.ri import B_VALUE
from jmafeed.forecast.outlook.activity import LOG_FACTORS, LOG_STEP, Activity
from jmafeed.forecast.outlook.constants import REFERENCE_MAGNITUDE, OutlookConstants
from jmafeed.forecast.outlook.normal import share_above

RANGE = 0.95
# The deviation of ln(the normal rate) from one time to another, beyond the error of counting.
NORMAL_DEVIATION = 0.2
# The share of the normal rate that owes nothing to known earthquakes, at first. It nears 1 over
# these days, as their sequences give way to those of earthquakes that are still to come.
STEADY_SHARE = 0.8
STEADY_DAYS = 100.0
# The normal rate leaves out the sequences of earthquakes this large.
GREAT_MAGNITUDE = 6.5
# Counts beyond the transform's length wrap round to its start, weakened by this factor.
ALIASING = 1e-8
NEGLIGIBLE = 1e-7
# The generating function is taken at so many points at a time, to bound the memory.
BLOCK = 1024

_NODES, _NODE_WEIGHTS = np.polynomial.hermite_e.hermegauss(9)


@dataclass(frozen=True, slots=True)
class CountDistribution:
    """The number of clusters is Poisson, with one of `rates` as its mean, chosen by `weights`.

    A cluster begins with a magnitude drawn by `shares`. It holds that earthquake if it `counts`,
    and a Poisson number of others, whose mean is in `offspring`.
    """

    rates: Floats
    weights: Floats
    shares: Floats
    counts: NDArray[np.bool_]
    offspring: Floats

    @property
    def mean(self) -> float:
        return float(self.weights @ self.rates * (self.shares @ (self.counts + self.offspring)))

    @property
    def at_least_one(self) -> float:
        not_empty = self.shares @ np.where(self.counts, 1, -np.expm1(-self.offspring))
        return min(float(self.weights @ -np.expm1(-self.rates * not_empty)), 1.0)

    def with_mean(self, mean: float) -> Self:
        return replace(self, rates=self.rates * (mean / self.mean))

    def chances(self, size: int) -> Floats:
        """The chance of each count below `size`."""
        length = 1 << (4 * size - 1).bit_length()
        radius = ALIASING ** (1 / length)
        z = radius * np.exp(-2j * np.pi * np.arange(length // 2 + 1) / length)
        total = np.concatenate(list(map(self._generating, np.array_split(z, len(z) // BLOCK + 1))))
        return np.asarray(np.fft.irfft(total)[:size] / radius ** np.arange(size)).clip(0)

    def range(self) -> tuple[int, int]:
        """The counts from the 2.5% point to the 97.5% point, both included."""
        tail, size = (1 - RANGE) / 2, int(2 * self.mean) + 8
        while (so_far := self.chances(size).cumsum())[-1] < 1 - tail:
            size *= 2
        lower, upper = so_far.searchsorted([tail, 1 - tail])
        return int(lower), int(upper)

    def _generating(self, z: NDArray[np.complex128]) -> NDArray[np.complex128]:
        """The probability generating function."""
        own = np.where(self.counts[:, None], z, 1)
        cluster = self.shares @ (own * np.exp(np.outer(self.offspring, z - 1)) - 1)
        return np.asarray(self.weights @ np.exp(np.outer(self.rates, cluster)))


def expected_counts(activity: Activity, days: float, magnitude: float) -> CountDistribution:
    """Of earthquakes from `magnitude` up in the next `days`."""
    # The earthquakes still to come in a productive sequence are productive too.
    kinship = activity.typical_factor**activity.constants.cluster_power
    clusters = _Clusters.of(activity.constants, days, magnitude, kinship)
    steady_share = 1 - (1 - STEADY_SHARE) / (1 + days / STEADY_DAYS)
    steady = steady_share * days * _normal_rates(activity) / clusters.ordinary_size
    rates = np.add.outer(activity.aftershocks(days) * np.exp(LOG_FACTORS), steady)
    return clusters.at(rates.ravel(), np.outer(activity.productivity, _NODE_WEIGHTS).ravel())


def normal_counts(activity: Activity, days: float, magnitude: float) -> CountDistribution | None:
    """The same at a normal time, or None if the normal rate is unknown."""
    if activity.normal is None:
        return None
    clusters = _Clusters.of(activity.constants, days, magnitude, 1)
    return clusters.at(days * _normal_rates(activity) / clusters.ordinary_size, _NODE_WEIGHTS)


def _normal_rates(activity: Activity) -> Floats:
    """What the normal rate may be, for each of `_NODE_WEIGHTS`."""
    if activity.normal is None:
        return np.zeros(len(_NODES))
    variance = NORMAL_DEVIATION**2 + np.log1p(1 / activity.normal.earthquakes)
    factors = np.exp(_NODES * np.sqrt(variance) - variance / 2)
    return np.asarray(activity.normal.above(REFERENCE_MAGNITUDE) * factors)


@dataclass(frozen=True, slots=True)
class _Clusters:
    """`offspring` has the mean number, from the reference magnitude up, of a parent in each bin."""

    bins: MagnitudeBins
    offspring: Floats
    magnitude: float

    @classmethod
    def of(cls, constants: OutlookConstants, days: float, magnitude: float, factor: float) -> Self:
        bins = MagnitudeBins.upwards_from(min(magnitude, REFERENCE_MAGNITUDE))
        triggering = constants.triggering
        # An earthquake has on average the decay of this share of the window left to it.
        decay = factor * constants.cluster_share * triggering.decay_until(days / math.e)
        offspring = decay * triggering.productivity(bins.centres - REFERENCE_MAGNITUDE)
        return cls(bins, offspring, magnitude)

    @property
    def ordinary_size(self) -> float:
        """The mean size of the clusters that the normal rate already includes."""
        parents = self.bins.gutenberg_richter(B_VALUE, REFERENCE_MAGNITUDE)
        return float(1 + (parents * self.offspring)[self.bins.centres < GREAT_MAGNITUDE].sum())

    def at(self, rates: Floats, weights: Floats) -> CountDistribution:
        """`rates` count from the reference magnitude up. Those that are nearly equal are merged."""
        step = np.rint(np.log(rates / rates.min()) / LOG_STEP).astype(int)
        merged = np.bincount(step, weights)
        kept = merged > NEGLIGIBLE * merged.sum()
        means = np.bincount(step, weights * rates)[kept] / merged[kept]
        return CountDistribution(
            means * share_above(self.bins.first, REFERENCE_MAGNITUDE),
            merged[kept] / merged[kept].sum(),
            self.bins.gutenberg_richter(B_VALUE, self.bins.first),
            self.bins.centres >= self.magnitude - 0.05,
            self.offspring * share_above(self.magnitude, REFERENCE_MAGNITUDE),
        )
