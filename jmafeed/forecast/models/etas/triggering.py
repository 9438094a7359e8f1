"""How one earthquake triggers others (Ogata 1998, in the form of Zhuang et al. 2002)."""

from dataclasses import dataclass

import numpy as np
from scipy.special import exprel

from jmafeed.domain.hypocentres import Floats


@dataclass(frozen=True, slots=True)
class Triggering:
    """Direct offspring per day and km², `t` days after and `r` km from an earthquake:

        k exp(alpha m)  x  (1 + t/c)^-p / c  x  (q - 1) / (pi s) (1 + r²/s)^-q

    with s = d exp(gamma m), and `m` the magnitude's excess over the cut-off. The decay in time is
    not normalised, so that p may be 1 or less; for p > 1 the papers' A is k / (p - 1).
    """

    k: float
    alpha: float
    c_days: float
    p: float
    d_km2: float
    gamma: float
    q: float

    def productivity(self, excess: Floats) -> Floats:
        return self.k * np.exp(self.alpha * excess)

    def spread_km2(self, excess: Floats) -> Floats:
        return self.d_km2 * np.exp(self.gamma * excess)

    def radius_km(self, excess: Floats, beyond: Floats | float) -> Floats:
        """The distance beyond which this share of the offspring falls."""
        return np.asarray(np.sqrt(self.spread_km2(excess) * (beyond ** (1 / (1 - self.q)) - 1)))

    def decay_until(self, lag_days: Floats | float) -> Floats:
        """The integral of the decay in time, from 0 to the lag."""
        return decay_until(lag_days, self.c_days, self.p)

    def rate(self, excess: Floats, lag_days: Floats, distance_km2: Floats) -> Floats:
        spread = self.spread_km2(excess)
        exponent = (
            (self.alpha - self.gamma) * excess
            - self.p * np.log1p(lag_days / self.c_days)
            - self.q * np.log1p(distance_km2 / spread)
        )
        scale = self.k * (self.q - 1) / (np.pi * self.c_days * self.d_km2)
        return np.asarray(scale * np.exp(exponent))


def decay_until(lag_days: Floats | float, c_days: Floats | float, p: Floats | float) -> Floats:
    """The integral of (1 + t/c)^-p / c, from 0 to the lag."""
    log_lag = np.log1p(np.divide(lag_days, c_days))
    return np.asarray(log_lag * exprel((1 - p) * log_lag))
