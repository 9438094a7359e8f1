"""Fit the background, the productivity and the decay as smooth functions of place, in turn.

Each step shares every earthquake out among the background and its possible parents, which gives
the exact gradient of the likelihood, and then moves one function with the others held still.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.models.etas.estimation import Estimate, sample_targets, target_rows
from jmafeed.forecast.models.etas.fitting import Learning
from jmafeed.forecast.models.etas.likelihood import Likelihood, exposure
from jmafeed.forecast.models.etas.productivity import expected_offspring
from jmafeed.forecast.models.hist_etas.field import Field, Slope
from jmafeed.forecast.models.hist_etas.fitted import with_decay
from jmafeed.forecast.models.hist_etas.space import Space

# Where the search for the background's weight starts, by the number of dimensions. The other two
# functions start so many times smoother.
FIRST_WEIGHTS = {2: 0.25, 3: 0.002}
PRODUCTIVITY_SMOOTHER, DECAY_SMOOTHER = 10, 300
# Steps that take the background from flat to that of `etas`.
OPENING_STEPS = 6
# The change of ln p by which derivatives are taken.
NUDGE = 1e-4


class Shares(NamedTuple):
    """The chance that an earthquake is background, and that a pair's parent triggered its child."""

    background: Floats
    pairs: Floats


class Estimation:
    """A fit under way. It starts from that of `etas`.

    `background` is ln of the rate per day and km² or km³. `productivity` and `decay` are ln of the
    factors of k and p, which are taken at the parent.
    """

    def __init__(self, learning: Learning) -> None:
        plane, quakes, start = learning.plane, learning.quakes, learning.estimate
        self._learning, self.triggering = learning, start.triggering
        self.space = space = Space(plane)
        self.mesh = space.mesh_for(quakes.take(learning.listed > 0))
        in_depth = space.depth_density(quakes, start.pairs, start.triggering)
        self._pairs = start.pairs.scaled(in_depth)
        self._box = space.box_of(quakes)
        self._targets = quakes.count * target_rows(quakes, learning.covered, plane.inside)
        # Earthquakes under the cut-off show where the background is, too. They count like a
        # longer watch of the same place.
        self._mapped = quakes.count * learning.listed * plane.inside(quakes.x_km, quakes.y_km)
        days = learning.covered.days / space.by_box(learning.cut_off_share_map())
        self._watched = space.box_sizes * days

        weight, at_quakes = FIRST_WEIGHTS[space.dimensions], space.places(quakes)
        self.background = Field(self.mesh, space.boxes, weight)
        self.productivity = Field(self.mesh, at_quakes, weight * PRODUCTIVITY_SMOOTHER)
        self.decay = Field(self.mesh, at_quakes, weight * DECAY_SMOOTHER)
        self._unit_rates, self._unit_offspring = self._triggered(self.decay.at_places())

        self.background.values += np.log(start.background_per_day / space.box_sizes.sum())
        seen = self._in_boxes(start.background_chance)
        for _ in range(OPENING_STEPS):
            expected = self._watched * np.exp(self.background.at_places())
            self.background.improve(Slope(seen - expected, expected), choose_weight=False)

    @property
    def background_by_box(self) -> Floats:
        """Earthquakes per day."""
        return np.asarray(np.exp(self.background.at_places()) * self.space.box_sizes)

    @property
    def mean_productivity_factor(self) -> float:
        factors = np.exp(self.productivity.at_places())
        return float(np.average(factors, weights=self._unit_offspring))

    def estimate(self) -> Estimate:
        """The fit so far, with the productivity's mean level moved into k."""
        return Estimate(
            float(self.background_by_box.sum()),
            replace(self.triggering, k=self.triggering.k * self.mean_productivity_factor),
            self._shares().background,
            self._background_rates(),
            self._pairs,
        )

    def improve_background(self, *, choose_weight: bool) -> None:
        chance = self._shares().background
        seen, surely = self._in_boxes(chance), self._in_boxes(chance**2)
        expected = self._watched * np.exp(self.background.at_places())
        slope = _count_slope(self.background, seen, surely, expected)
        self.background.improve(slope, choose_weight=choose_weight)

    def improve_productivity(self, *, choose_weight: bool) -> None:
        shares = self._shares()
        seen = self._by_parent(shares.pairs)
        surely = self._by_parent(shares.pairs * (1 - shares.background)[self._pairs.child])
        expected = self._unit_offspring * np.exp(self.productivity.at_places())
        slope = _count_slope(self.productivity, seen, surely, expected)
        self.productivity.improve(slope, choose_weight=choose_weight)

    def improve_decay(self, *, choose_weight: bool) -> None:
        shares = self._shares().pairs
        rates, offspring = self._triggered(self.decay.at_places() + NUDGE)
        of_log_rate = np.log(rates / self._unit_rates) / NUDGE
        of_offspring = (offspring - self._unit_offspring) / NUDGE
        score = self._by_parent(shares * of_log_rate)
        score -= of_offspring * np.exp(self.productivity.at_places())
        slope = Slope(score, self._by_parent(shares * of_log_rate**2))
        self.decay.improve(slope, choose_weight=choose_weight)
        self._unit_rates, self._unit_offspring = self._triggered(self.decay.at_places())

    def improve_constants(self) -> None:
        """Maximise the likelihood of `etas`, under this background and productivity.

        That likelihood has one p, so this comes before `improve_decay`.
        """
        quakes, covered = self._learning.quakes, self._learning.covered
        inside, factors = self._learning.plane.inside, np.exp(self.productivity.at_places())
        targets, count = sample_targets(quakes, covered, inside)
        per_day = float(self.background_by_box.sum())
        likelihood = Likelihood(
            self._pairs.scaled(factors[self._pairs.parent]).of(targets),
            count,
            self._background_rates()[targets] / per_day,
            exposure(replace(quakes, count=quakes.count * factors), covered, inside),
            covered.days,
        )
        better_per_day, self.triggering = likelihood.maximise(per_day, self.triggering)
        self.background.values += np.log(better_per_day / per_day)
        self._unit_rates, self._unit_offspring = self._triggered(self.decay.at_places())

    def _triggered(self, decay: Floats) -> tuple[Floats, Floats]:
        """Each pair's rate and each earthquake's offspring, before the productivity's factors."""
        learning, pairs, factors = self._learning, self._pairs, np.exp(decay)
        rates = with_decay(self.triggering, factors[pairs.parent]).rate(*pairs.columns())
        of_quakes = with_decay(self.triggering, factors)
        offspring = expected_offspring(learning.plane, learning.quakes, learning.covered, of_quakes)
        return np.maximum(rates * pairs.weight, np.finfo(float).tiny), offspring

    def _background_rates(self) -> Floats:
        return np.exp(self.background.at_places()[self._box])

    def _shares(self) -> Shares:
        pairs, background = self._pairs, self._background_rates()
        rates = self._unit_rates * np.exp(self.productivity.at_places())[pairs.parent]
        total = background + np.bincount(pairs.child, rates, len(background))
        return Shares(background / total, rates / total[pairs.child])

    def _in_boxes(self, chance: Floats) -> Floats:
        return np.bincount(self._box, self._mapped * chance, len(self._watched)).astype(np.float64)

    def _by_parent(self, of_pairs: Floats) -> Floats:
        counted = of_pairs * self._targets[self._pairs.child]
        return np.bincount(self._pairs.parent, counted, len(self._targets)).astype(np.float64)


def _count_slope(field: Field, seen: Floats, surely: Floats, expected: Floats) -> Slope:
    """For a function that is ln of an expected count.

    An earthquake that has a chance c of being one of those counted adds c to `seen`, but holds
    only c² of information, which is its part of `surely`.
    """
    return Slope(seen - expected, expected * field.local_ratio(surely, seen))
