"""The Brownian passage time (BPT) distribution of the interval between earthquakes.

It is the inverse Gaussian distribution. Time here is in mean intervals. Written with the normal
distribution, its survival function holds exp(2 / aperiodicity²), which overflows, and two tails
that underflow. With `erfcx` both tails share the factor exp(-z²), which is kept as a logarithm.
"""

import math

import numpy as np
from scipy.special import erfcx

# Below this share of the hazard so far, a window's own would lose digits in a subtraction.
SHORT_WINDOW_SHARE = 1e-3
_POINTS, _WEIGHTS = np.polynomial.legendre.leggauss(5)


def cumulative_hazard(elapsed: float, window: float, aperiodicity: float) -> float:
    """-ln of the chance that a source which was quiet for `elapsed` stays so through `window`."""
    by_end = -_log_survival(elapsed + window, aperiodicity)
    within = by_end + _log_survival(elapsed, aperiodicity)
    if within >= SHORT_WINDOW_SHARE * by_end:
        return abs(within)  # never minus zero
    hazards = [_hazard(time, aperiodicity) for time in elapsed + window * (_POINTS + 1) / 2]
    return float(_WEIGHTS @ hazards) * window / 2


def _log_survival(time: float, aperiodicity: float) -> float:
    if time <= 0:
        return 0.0
    z, mirrored = _deviates(time, aperiodicity)
    if z < 0:
        return math.log1p(-math.exp(-z * z) * (erfcx(-z) + erfcx(mirrored)) / 2)
    return math.log((erfcx(z) - erfcx(mirrored)) / 2) - z * z


def _hazard(time: float, aperiodicity: float) -> float:
    z, mirrored = _deviates(time, aperiodicity)
    scale = aperiodicity * math.sqrt(2 * math.pi * time**3)
    if z < 0:
        return math.exp(-z * z - _log_survival(time, aperiodicity)) / scale
    return float(2 / (erfcx(z) - erfcx(mirrored)) / scale)


def _deviates(time: float, aperiodicity: float) -> tuple[float, float]:
    spread = aperiodicity * math.sqrt(2 * time)
    return (time - 1) / spread, (time + 1) / spread
