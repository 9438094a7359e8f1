"""The fractal dimension of hypocentres: the d for which pairs within L grow as L to the d."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy.spatial.distance import cdist, pdist

from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.seismicity.errors import NoEstimateError, require
from jmafeed.seismicity.positions import cartesian_km

# Well above JMA's location errors, and below the thickness of the crust that has earthquakes.
DEFAULT_MAX_DISTANCE_KM = 10.0
MIN_EVENTS = 50
MIN_PAIRS = 100
# A random sample has the dimension of the whole, and this many give 32 million pairs.
MAX_EVENTS = 8000
# Rounded positions make hypocentres coincide. Past this share of pairs, d measures the rounding.
MAX_COINCIDENT_SHARE = 0.05
_BLOCK_EVENTS = 200
# The curve runs from 10 m to beyond the Earth's diameter.
_CURVE_STEPS_PER_DECADE = 10
_CURVE_KM = np.logspace(-2, 4.2, 63)


@dataclass(frozen=True, slots=True)
class Fractal:
    """`pairs_within[i]` of the pairs among `count` hypocentres lie within `distance_km[i]`."""

    dimension: float
    max_distance_km: float
    count: int
    pairs: int
    distance_km: Floats
    pairs_within: Floats


def estimate_dimension(
    hypocentres: Hypocentres, max_distance_km: float = DEFAULT_MAX_DISTANCE_KM
) -> Fractal:
    """EPOS's maximum-likelihood estimate (Katsumata 1988): d = N / (N ln Lm - Σ ln Li).

    Li are the N distances up to Lm. Coincident pairs are left out, having no logarithm.

    >>> north = np.random.default_rng(1).uniform(30, 40, 1000)
    >>> same = np.ones(1000)
    >>> line = Hypocentres(same, north, 140 * same, 10 * same, same)
    >>> round(estimate_dimension(line).dimension, 1)
    1.0
    """
    placed = hypocentres.where(~np.isnan(hypocentres.depth_km))
    require(len(placed), MIN_EVENTS, "hypocentres with a depth", "a fractal dimension")
    if len(placed) > MAX_EVENTS:
        placed = placed.where(np.random.default_rng(0).permutation(len(placed)) < MAX_EVENTS)

    pairs, coincident, log_sum, longest = 0, 0, 0.0, -math.inf
    curve = np.zeros(len(_CURVE_KM))
    for distance in _distances(cartesian_km(placed.latitude, placed.longitude, placed.depth_km)):
        logs = np.log10(distance[distance > 0])
        near = logs[logs <= math.log10(max_distance_km)]
        coincident += len(distance) - len(logs)
        pairs += len(near)
        log_sum += float(near.sum())
        longest = float(near.max(initial=longest))
        steps = np.ceil((logs - math.log10(_CURVE_KM[0])) * _CURVE_STEPS_PER_DECADE)
        curve += np.bincount(steps.clip(0, len(curve) - 1).astype(np.intp), minlength=len(curve))

    if coincident > MAX_COINCIDENT_SHARE * max(pairs + coincident, MIN_PAIRS):
        raise NoEstimateError(
            f"positions are rounded too coarsely for distances up to {max_distance_km:g} km: "
            f"{coincident / (pairs + coincident):.0%} of those pairs coincide; "
            "try a larger --max-distance-km"
        )
    require(pairs, MIN_PAIRS, f"pairs within {max_distance_km:g} km", "a fractal dimension")
    mean_log_ratio = math.log(10) * (longest - log_sum / pairs)
    if mean_log_ratio < 1e-6:
        raise NoEstimateError(f"all pairs within {max_distance_km:g} km are equally far apart")
    return Fractal(1 / mean_log_ratio, 10**longest, len(placed), pairs, _CURVE_KM, curve.cumsum())


def _distances(points: Floats) -> Iterator[Floats]:
    """The distance of every pair once, a block at a time, so that memory stays linear."""
    for start in range(0, len(points), _BLOCK_EVENTS):
        block = points[start : start + _BLOCK_EVENTS]
        yield pdist(block)
        yield cdist(block, points[start + _BLOCK_EVENTS :]).ravel()
