"""How much more or less than the average an earthquake triggers, by its place and its depth.

Shallow and volcanic earthquakes have several times the offspring of those in a slab. The factors
are fitted after the other parameters, by expectation-maximisation: each earthquake is shared among
its possible parents, and their offspring so counted are set against those that were expected.
"""

from typing import NamedTuple

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.models.etas.constants import Constants
from jmafeed.forecast.models.etas.estimation import Estimate, target_rows
from jmafeed.forecast.models.etas.fitted import DEPTHS_KM
from jmafeed.forecast.models.etas.plane import Plane
from jmafeed.forecast.models.etas.quakes import Quakes
from jmafeed.forecast.models.etas.triggering import Triggering
from jmafeed.forecast.models.learning import CoveredTime
from jmafeed.seismicity.period import DAY_S

PASSES = 4
# One large sequence says little about the next, so it counts as at most this many earthquakes.
MAX_EVIDENCE = 10.0
# How many points stand for a kernel, in judging how much of it lies in the region.
KERNEL_POINTS = 8
GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


class Productivity(NamedTuple):
    """Factors at each node and at `DEPTHS_KM`, and each earthquake's chance of being background."""

    by_node: Floats
    by_depth: Floats | None
    background_chance: Floats


def fit_productivity(
    plane: Plane, quakes: Quakes, covered: CoveredTime, found: Estimate, constants: Constants
) -> Productivity:
    pairs, size, prior = found.pairs, len(quakes), constants.productivity_prior
    rates = pairs.rates(found.triggering)
    counted = quakes.count * target_rows(quakes, covered, plane.inside)
    expected = expected_offspring(plane, quakes, covered, found.triggering)
    trust = 1 / (1 + expected / MAX_EVIDENCE)
    square = plane.squares.of(quakes.x_km, quakes.y_km)
    known = ~np.isnan(quakes.depth_km)
    level = np.rint(np.interp(quakes.depth_km[known], DEPTHS_KM, range(len(DEPTHS_KM)))).astype(int)

    def in_levels(amounts: Floats) -> Floats:
        return np.asarray(np.bincount(level, (trust * amounts)[known], len(DEPTHS_KM)) + prior)

    def around(amounts: Floats) -> Floats:
        sums = plane.squares.sums(square, trust * amounts)
        return plane.squares.around(sums, constants.productivity_km) + prior

    of_place, of_depth = np.ones(size), np.ones(size)
    for _ in range(PASSES):
        scaled = rates * (of_place * of_depth)[pairs.parent]
        total = found.background_rate + np.bincount(pairs.child, scaled, size)
        chances = scaled * (counted / total)[pairs.child]
        offspring = np.asarray(np.bincount(pairs.parent, chances, size), float)
        by_depth = in_levels(offspring) / in_levels(expected * of_place)
        of_depth[known] = by_depth[level]
        by_square = around(offspring) / around(expected * of_depth)
        of_place = by_square[square]
        # The factors only share out the offspring: their number is the likelihood's to settle.
        unchanged = expected.sum() / (expected @ (of_place * of_depth))
        by_square, of_place = by_square * unchanged, of_place * unchanged
    return Productivity(by_square[plane.node_squares], by_depth, found.background_rate / total)


def expected_offspring(
    plane: Plane, quakes: Quakes, covered: CoveredTime, triggering: Triggering
) -> Floats:
    """Each earthquake's direct offspring in the region and in covered time."""
    in_time, inside = np.zeros(len(quakes)), np.zeros(len(quakes))
    for start, end in zip(covered.starts_s / DAY_S, covered.ends_s / DAY_S, strict=True):
        in_time += triggering.decay_until((end - quakes.days).clip(0))
        in_time -= triggering.decay_until((start - quakes.days).clip(0))
    for point in range(KERNEL_POINTS):
        beyond, angle = (point + 0.5) / KERNEL_POINTS, point * GOLDEN_ANGLE
        km = triggering.radius_km(quakes.excess, beyond)
        inside += plane.inside(quakes.x_km + km * np.cos(angle), quakes.y_km + km * np.sin(angle))
    return quakes.count * triggering.productivity(quakes.excess) * in_time * inside / KERNEL_POINTS
