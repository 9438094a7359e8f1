"""The possible parents of each earthquake, without looking at every pair.

The rate at an earthquake is a sum over all earlier ones, of which a few matter much and thousands
a little. The few are all kept, and the rest are sampled and weighted so that the sum is unbiased
for any parameters. Memory is linear in the size of the catalog.
"""

from collections.abc import Iterator
from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.models.etas.quakes import Quakes
from jmafeed.forecast.models.etas.triggering import Triggering

PARENTS_EACH = 24
# Neighbours in space and time are taken together, and share one short list of candidates.
GROUP_SIZE = 192
CANDIDATES_EACH_GROUP = 2000
KM_PER_DAY = 0.3
# Rates are worked out for so many pairs at a time, to bound the memory.
BLOCK = 1 << 19

Singles = NDArray[np.float32]


@dataclass(frozen=True, slots=True)
class Pairs:
    """`child` and `parent` are rows of the catalog. The sampled parent stands for `weight`."""

    child: NDArray[np.int32]
    parent: NDArray[np.int32]
    parent_excess: Singles
    lag_days: Singles
    distance_km2: Singles
    weight: Singles

    def of(self, children: NDArray[np.bool_]) -> Self:
        """The pairs of these rows alone, with the children numbered afresh."""
        keep = children[self.child]
        renumbered = (np.cumsum(children, dtype=np.int32) - 1)[self.child[keep]]
        return type(self)(renumbered, *(getattr(self, f.name)[keep] for f in fields(self)[1:]))

    def scaled(self, factors: Floats | float) -> Self:
        """With each pair's rate multiplied by its factor."""
        return replace(self, weight=(self.weight * factors).astype(np.float32))

    def columns(self, rows: slice = slice(None)) -> tuple[Floats, Floats, Floats]:
        """The arguments of `Triggering.rate`."""
        return (
            self.parent_excess[rows].astype(np.float64),
            self.lag_days[rows].astype(np.float64),
            self.distance_km2[rows].astype(np.float64),
        )

    def rates(self, triggering: Triggering) -> Singles:
        """What each pair adds to the rate at its child."""
        blocks = (slice(first, first + BLOCK) for first in range(0, len(self.child) + 1, BLOCK))
        rates = (self.weight[rows] * triggering.rate(*self.columns(rows)) for rows in blocks)
        return np.concatenate([each.astype(np.float32) for each in rates])

    def triggered_rate(self, triggering: Triggering, size: int) -> Floats:
        """The triggered rate, per day and km², at each of the `size` rows."""
        return np.bincount(self.child, self.rates(triggering), size).astype(np.float64)


def sample_pairs(quakes: Quakes, guess: Triggering) -> Pairs:
    """`guess` only steers the sampling; the nearer to the truth, the less noise."""
    random = np.random.default_rng(0)
    x, y = quakes.x_km.astype(np.float32), quakes.y_km.astype(np.float32)
    spread = guess.spread_km2(quakes.excess).astype(np.float32)
    strength = (quakes.count * guess.productivity(quakes.excess)).astype(np.float32)
    strength *= np.sqrt(spread)

    def pull(rows: NDArray[np.intp] | slice, lag_days: Singles, distance_km2: Singles) -> Singles:
        """The rate for p = 1 and q = 1.5, which needs no logarithm."""
        blurred = distance_km2 + spread[rows]
        faded = (lag_days + np.float32(guess.c_days)) * blurred * np.sqrt(blurred)
        return np.asarray(strength[rows] / faded)

    found = []
    for group in _groups(quakes):
        earlier = slice(group.max() + 1)
        lag_to_group = np.maximum(quakes.days[group].min() - quakes.days[earlier], 0)
        lag_to_group += np.ptp(quakes.days[group]) / 50
        to_group = _gap_km2(x[earlier], x[group]) + _gap_km2(y[earlier], y[group])
        rough = pull(earlier, lag_to_group.astype(np.float32), to_group)
        _, listed, listed_weight = _sample(rough[None], CANDIDATES_EACH_GROUP, random)

        lag = (quakes.days[group, None] - quakes.days[listed]).astype(np.float32)
        distance = (x[group, None] - x[listed]) ** 2 + (y[group, None] - y[listed]) ** 2
        pulls = pull(listed, np.abs(lag), distance) * listed_weight * (lag > 0)
        child, parent, weight = _sample(pulls, PARENTS_EACH, random)
        weight *= listed_weight[parent] * quakes.count[listed[parent]]
        found.append(
            (
                group[child].astype(np.int32),
                listed[parent].astype(np.int32),
                quakes.excess[listed[parent]].astype(np.float32),
                lag[child, parent],
                distance[child, parent],
                weight,
            )
        )
    return Pairs(*(np.concatenate(column) for column in zip(*found, strict=True)))


def _groups(quakes: Quakes) -> Iterator[NDArray[np.intp]]:
    points = np.column_stack([quakes.x_km, quakes.y_km, quakes.days * KM_PER_DAY])
    pending = [np.arange(len(quakes))]
    while pending:
        rows = pending.pop()
        if len(rows) <= GROUP_SIZE:
            yield rows
        else:
            longest = np.ptp(points[rows], axis=0).argmax()
            pending += np.array_split(rows[np.argsort(points[rows, longest], kind="stable")], 2)


def _gap_km2(positions: Singles, group: Singles) -> Singles:
    """Squared distance to the group along one axis, kept from zero by the group's own width."""
    low, high = group.min(), group.max()
    return np.asarray((positions - np.clip(positions, low, high)) ** 2 + ((high - low) / 8) ** 2)


def _sample(
    sizes: Singles, budget: int, random: np.random.Generator
) -> tuple[NDArray[np.intp], NDArray[np.intp], Singles]:
    """Systematic sampling in each row, in proportion to size: rows, columns and weights."""
    totals = sizes.sum(axis=1, keepdims=True)
    chance = sizes * (budget / np.maximum(totals, np.float32(1e-30)))
    for _ in range(2):  # Hand what the certain ones cannot use to the rest.
        np.minimum(chance, 1, out=chance)
        chance *= budget / np.maximum(chance.sum(axis=1, keepdims=True), 1)
    np.minimum(chance, 1, out=chance)
    offsets = random.random((len(sizes), 1))
    steps = (np.cumsum(chance, axis=1, dtype=np.float64) + offsets).astype(np.int32)
    rows, columns = np.nonzero(np.diff(steps, axis=1, prepend=np.int32(0)))
    return rows, columns, 1 / chance[rows, columns]
