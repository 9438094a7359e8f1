"""The modified Omori law: K / (t + c)^p aftershocks a day, t days after the mainshock."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.optimize import minimize
from scipy.special import exprel

from jmafeed.domain.hypocentres import Floats
from jmafeed.seismicity.errors import NoEstimateError, require

# Three parameters are fitted; with fewer aftershocks p is uncertain by a third or more.
MIN_EVENTS = 30
# Wider than real sequences range. A fit that ends on a bound of p has found no such decay.
_C_DAYS = (1e-5, 100.0)
_P = (0.4, 4.0)
# Half of the 99% point of χ² with the two degrees of freedom that c and p add to a steady rate.
_MIN_LOG_LIKELIHOOD_GAIN = 4.6


@dataclass(frozen=True, slots=True)
class Omori:
    k: float
    c_days: float
    p: float
    p_error: float
    count: int

    def rate_per_day(self, days: Floats) -> Floats:
        return self.k / (days + self.c_days) ** self.p


def fit_omori(days: Floats, spans_days: Floats) -> Omori:
    """The maximum-likelihood fit (Ogata 1983) of Utsu's (1961) law to aftershock times.

    Each row of `spans_days` is the start and end of a time in which aftershocks were recorded,
    so a gap in the catalog is not taken for a lull.

    >>> days = 0.1 * 1001 ** np.random.default_rng(1).random(5000) - 0.1
    >>> round(fit_omori(days, np.array([[0.0, 100.0]])).p, 1)
    1.0
    """
    count = len(days)
    require(count, MIN_EVENTS, "aftershocks", "the Omori law")
    duration = float(np.diff(spans_days).sum())
    if duration <= 0:
        raise NoEstimateError("the aftershocks span no time")

    def cost(parameters: Floats) -> float:
        """Minus the log-likelihood of one aftershock, with K at its best value for c and p."""
        c, p = math.exp(parameters[0]), float(parameters[1])
        return math.log(_integral(spans_days, c, p)) + p * float(np.log(days + c).mean())

    best = min(
        (
            minimize(
                cost,
                np.array([math.log(c), 1.1]),
                method="L-BFGS-B",
                bounds=[(math.log(_C_DAYS[0]), math.log(_C_DAYS[1])), _P],
                tol=1e-12,
            )
            for c in (0.01, 1.0)
        ),
        key=lambda result: result.fun,
    )
    c, p = math.exp(best.x[0]), float(best.x[1])
    gain = count * (math.log(duration) - best.fun)
    if gain < _MIN_LOG_LIKELIHOOD_GAIN or not _P[0] < p < _P[1] or c > 0.99 * _C_DAYS[1]:
        raise NoEstimateError("the rate after the mainshock does not decay as the Omori law does")
    k = count / _integral(spans_days, c, p)
    return Omori(k, c, p, _p_error(spans_days, k, c, p), count)


def _integral(spans_days: Floats, c: float, p: float) -> float:
    """The integral of (t + c)^-p over the spans, in a form that holds at p = 1 too."""
    start, end = spans_days.T + c
    width = np.log(end / start)
    return float((start ** (1 - p) * width * exprel((1 - p) * width)).sum())


def _p_error(spans_days: Floats, k: float, c: float, p: float) -> float:
    """The standard error of p from the Fisher information of ln K, ln c and p."""
    nodes, weights = np.polynomial.legendre.leggauss(64)
    start, end = np.log(spans_days.T + c)[:, :, np.newaxis]
    log_time = ((start + end) / 2 + (end - start) / 2 * nodes).ravel()
    expected = k * np.exp((1 - p) * log_time) * ((end - start) / 2 * weights).ravel()
    scores = np.array([np.ones_like(log_time), -p * c * np.exp(-log_time), -log_time])
    return math.sqrt(np.linalg.pinv((scores * expected) @ scores.T)[2, 2])
