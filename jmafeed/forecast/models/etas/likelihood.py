"""The ETAS log-likelihood, its gradient, and its maximum."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import optimize, sparse
from scipy.special import hyp1f1

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.models.etas.pairs import Pairs
from jmafeed.forecast.models.etas.quakes import Quakes
from jmafeed.forecast.models.etas.triggering import Triggering
from jmafeed.forecast.models.learning import CoveredTime
from jmafeed.seismicity.period import DAY_S

Inside = Callable[[Floats, Floats], NDArray[np.bool_]]

LAGS_DAYS = np.concatenate([[0], np.geomspace(1e-5, 1e5, 240)])
RADII_KM = np.concatenate([[0], 2.0 ** np.arange(13)])
DIRECTIONS = 12

# The search runs over (ln mu, ln k, alpha, ln c, p, ln d, gamma, q). The limits are wide of any
# published fit, and keep a small or odd catalog from giving a forecast that explodes.
LIMITS = [(-12, 12), (-12, 0), (0.3, 2.5), (-9, 0), (0.85, 2), (-3, 7), (0, 2), (1.2, 4)]


@dataclass(frozen=True, slots=True)
class Exposure:
    """How much of the triggers' offspring would fall in the observed time and area.

    `weights[m, lag, radius]` is summed over the triggers once, so that the expected number of
    offspring costs the same for any size of catalog.
    """

    excesses: Floats
    weights: Floats

    def offspring(self, model: Triggering) -> tuple[float, Floats]:
        """The expected number, and its gradient in (ln k, alpha, ln c, p, ln d, gamma, q)."""
        log_lag = np.log1p(LAGS_DAYS / model.c_days)
        power = (1 - model.p) * log_lag
        decay = model.decay_until(LAGS_DAYS)
        decay_by_c = np.exp(power) * np.expm1(-log_lag)
        decay_by_p = -(log_lag**2) * hyp1f1(2, 3, power) / 2

        log_radius = np.log1p(RADII_KM**2 / model.spread_km2(self.excesses)[:, None])
        beyond = np.exp((1 - model.q) * log_radius)
        beyond_by_d = (1 - model.q) * beyond * np.expm1(-log_radius)

        productivity = model.productivity(self.excesses)

        def each(in_time: Floats, in_space: Floats) -> Floats:
            return np.asarray(productivity * (in_time @ self.weights * in_space).sum(axis=1))

        number, by_d = each(decay, beyond), each(decay, beyond_by_d)
        gradient = [
            number,
            number * self.excesses,
            each(decay_by_c, beyond),
            each(decay_by_p, beyond),
            by_d,
            by_d * self.excesses,
            each(decay, -log_radius * beyond),
        ]
        return float(number.sum()), np.sum(gradient, axis=1)


def exposure(quakes: Quakes, covered: CoveredTime, inside: Inside) -> Exposure:
    excesses, size_class = np.unique(np.round(quakes.excess, 2), return_inverse=True)
    share_inside = np.zeros((len(quakes), len(RADII_KM)))
    for ring, radius_km in enumerate(RADII_KM[1:] / np.sqrt(2)):
        for angle in 2 * np.pi * (np.arange(DIRECTIONS) + 0.618 * ring) / DIRECTIONS:
            x, y = quakes.x_km + radius_km * np.cos(angle), quakes.y_km + radius_km * np.sin(angle)
            share_inside[:, ring] += inside(x, y)
    steps = np.diff(share_inside / DIRECTIONS, axis=1, prepend=0) * quakes.count[:, None]

    weights = np.zeros((len(excesses) * len(LAGS_DAYS), len(RADII_KM)))
    for span in zip(covered.starts_s / DAY_S, covered.ends_s / DAY_S, strict=True):
        for edge, sign in zip(span, (-1, 1), strict=True):
            before = np.arange(np.searchsorted(quakes.days, edge))
            node = np.interp(edge - quakes.days[before], LAGS_DAYS, np.arange(len(LAGS_DAYS)))
            lower = np.minimum(node.astype(np.intp), len(LAGS_DAYS) - 2)
            rows = size_class[before] * len(LAGS_DAYS) + lower
            shape = (len(weights), len(quakes))
            for shift, share in enumerate((1 + lower - node, node - lower)):
                weights += sparse.coo_array((sign * share, (rows + shift, before)), shape) @ steps
    return Exposure(excesses, weights.reshape(len(excesses), len(LAGS_DAYS), len(RADII_KM)))


@dataclass(frozen=True, slots=True)
class Likelihood:
    """`background` is a density at each target, per km², whose integral over the area is 1."""

    pairs: Pairs
    count: Floats
    background: Floats
    exposure: Exposure
    observed_days: float

    def at(self, point: Floats) -> tuple[float, Floats]:
        """The log-likelihood and its gradient."""
        per_day, model = from_point(point)
        excess, lag_days, distance_km2 = self.pairs.columns()
        ratio = distance_km2 / model.spread_km2(excess)
        log_lag, log_distance = np.log1p(lag_days / model.c_days), np.log1p(ratio)
        rates = self.pairs.weight * model.rate(excess, lag_days, distance_km2)
        total = per_day * self.background + np.bincount(self.pairs.child, rates, len(self.count))

        # Each pair's share of its child's rate weights the derivatives of its own logarithm.
        share = rates * (self.count / total)[self.pairs.child]
        by_d = share * (model.q * ratio / (1 + ratio) - 1)
        terms = [
            share,
            share * excess,
            share * (model.p * lag_days / (lag_days + model.c_days) - 1),
            -share * log_lag,
            by_d,
            by_d * excess,
            share * (1 / (model.q - 1) - log_distance),
        ]
        offspring, offspring_gradient = self.exposure.offspring(model)
        by_mu = per_day * ((self.count * self.background / total).sum() - self.observed_days)
        value = (self.count * np.log(total)).sum() - per_day * self.observed_days - offspring
        return value, np.append(by_mu, [term.sum() for term in terms] - offspring_gradient)

    def maximise(self, per_day: float, model: Triggering) -> tuple[float, Triggering]:
        """Background earthquakes per day and the triggering, searched from the ones given."""
        # Steps of this size in each parameter change the likelihood about equally.
        step = np.array([2, 1, 1, 4, 0.25, 3, 2, 1])
        size = self.count.sum()

        def loss(scaled: Floats) -> tuple[float, Floats]:
            value, gradient = self.at(scaled * step)
            return -value / size, -gradient * step / size

        best = optimize.minimize(
            loss,
            to_point(per_day, model) / step,
            jac=True,
            method="L-BFGS-B",
            bounds=[(low / s, high / s) for (low, high), s in zip(LIMITS, step, strict=True)],
            options={"maxiter": 100, "maxcor": 30, "gtol": 2e-4, "ftol": 1e-10},
        )
        return from_point(best.x * step)


def to_point(per_day: float, model: Triggering) -> Floats:
    mu, k, c, d = np.log([per_day, model.k, model.c_days, model.d_km2])
    return np.array([mu, k, model.alpha, c, model.p, d, model.gamma, model.q])


def from_point(point: Floats) -> tuple[float, Triggering]:
    _, _, alpha, _, p, _, gamma, q = point.tolist()
    per_day, k, _, c, _, d, _, _ = np.exp(point).tolist()
    return per_day, Triggering(k, alpha, c, p, d, gamma, q)
