"""Fit the triggering and the background in turn (stochastic declustering, Zhuang et al. 2002)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.models.etas.likelihood import Inside, Likelihood, exposure
from jmafeed.forecast.models.etas.pairs import Pairs, sample_pairs
from jmafeed.forecast.models.etas.quakes import Quakes
from jmafeed.forecast.models.etas.triggering import Triggering
from jmafeed.forecast.models.learning import CoveredTime

FIRST_GUESS = Triggering(k=0.025, alpha=1.2, c_days=0.003, p=1.05, d_km2=0.5, gamma=0.9, q=1.6)
PASSES = 3
# More targets than this add time but no useful precision; all earthquakes still act as triggers.
MAX_TARGETS = 30_000

# From each earthquake's weight as background, to the background density at each, per km².
Smoother = Callable[[Floats], Floats]


@dataclass(frozen=True, slots=True)
class Estimate:
    background_per_day: float
    triggering: Triggering
    background_chance: Floats
    # The background's rate at each earthquake, per day and km².
    background_rate: Floats
    pairs: Pairs


def target_rows(quakes: Quakes, covered: CoveredTime, inside: Inside) -> NDArray[np.bool_]:
    """Which earthquakes a fit explains: those in the area and covered time, from the cut-off up."""
    return (quakes.excess >= 0) & covered.holds(quakes.time_s) & inside(quakes.x_km, quakes.y_km)


def sample_targets(
    quakes: Quakes, covered: CoveredTime, inside: Inside
) -> tuple[NDArray[np.bool_], Floats]:
    """About `MAX_TARGETS` of the `target_rows` at most, and how many each stands for."""
    rows = np.flatnonzero(target_rows(quakes, covered, inside))
    observed = quakes.count[rows].sum()
    targets = np.zeros(len(quakes), dtype=np.bool_)
    targets[rows] = np.random.default_rng(0).random(len(rows)) < MAX_TARGETS / len(rows)
    return targets, quakes.count[targets] * (observed / quakes.count[targets].sum())


def estimate(quakes: Quakes, covered: CoveredTime, inside: Inside, smoother: Smoother) -> Estimate:
    """Maximum likelihood for the `target_rows`. All earthquakes are triggers."""
    targets, count = sample_targets(quakes, covered, inside)
    pairs = sample_pairs(quakes, FIRST_GUESS)
    target_pairs, exposed = pairs.of(targets), exposure(quakes, covered, inside)
    per_day, triggering = 0.4 * count.sum() / covered.days, FIRST_GUESS
    density = smoother(np.ones(len(quakes)))

    def background_chance() -> Floats:
        background = per_day * density
        return np.asarray(background / (background + pairs.triggered_rate(triggering, len(quakes))))

    for _ in range(PASSES):
        density = smoother(background_chance())
        likelihood = Likelihood(target_pairs, count, density[targets], exposed, covered.days)
        per_day, triggering = likelihood.maximise(per_day, triggering)
    return Estimate(per_day, triggering, background_chance(), per_day * density, pairs)
