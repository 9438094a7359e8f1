"""Past earthquakes as sources of future ones: how many each will trigger, and where."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.models.etas.constants import Constants
from jmafeed.forecast.models.etas.fitted import Fitted
from jmafeed.forecast.models.etas.plane import Plane
from jmafeed.forecast.models.etas.quakes import Quakes, rupture_length_km
from jmafeed.forecast.models.etas.raster import Points
from jmafeed.forecast.models.etas.triggering import decay_until
from jmafeed.forecast.models.learning import CoveredTime

GREAT_MAGNITUDE = 6.0
# Above the largest earthquake that the constants were chosen on, offspring grow as fast as
# earthquakes grow rare (Båth's law).
LARGEST_STUDIED = 7.4
BATH_ALPHA = 2.0
# How `Constants.decay` changes p, and the lag at which the change leaves the rate as it is.
P_PER_E_FOLD = 0.2
PIVOT_DAYS = 0.1

# A smaller rupture fits in one cell.
OUTLINE_MAGNITUDE = 5.5
# A rupture is outlined by the earthquakes of this time and reach, or by an even sample of them.
OUTLINE_DAYS = 2.0
OUTLINE_LENGTHS = 1.2
OUTLINE_MARGIN_KM = 15.0
MAX_OUTLINE_POINTS = 100
# With this many, the outline has half of the weight that it can have.
OUTLINE_PRIOR = 5.0
# Until an earthquake this large has a known aftershock, they are taken to be going unrecorded.
NEVER_ALONE_MAGNITUDE = 6.0


@dataclass(frozen=True, slots=True)
class Parents:
    """Columns. A row triggers `productivity` times the decay and the kernel of `Triggering`.

    `fertility` is the mean productivity of its offspring. Its offspring could be known from the
    day `recorded_from` on, which may be infinite, and for about `backlog_days` after it they come
    faster than telegrams can report them.
    """

    days: Floats
    x_km: Floats
    y_km: Floats
    depth_km: Floats
    productivity: Floats
    fertility: Floats
    c_days: Floats
    p: Floats
    spread_km2: Floats
    q: Floats
    recorded_from: Floats
    backlog_days: Floats

    @property
    def points(self) -> Points:
        return Points(self.x_km, self.y_km, self.depth_km)

    def take(self, rows: NDArray[np.intp] | NDArray[np.bool_]) -> Self:
        return type(self)(*(getattr(self, column.name)[rows] for column in fields(self)))

    def offspring_until(self, days: Floats) -> Floats:
        """Direct offspring up to each of these times: one row for each time."""
        lag_days = np.maximum(days[:, None] - self.days, 0)
        return self.productivity * decay_until(lag_days, self.c_days, self.p)

    def known_offspring(self, edges: Floats, by_telegram: NDArray[np.bool_]) -> Floats:
        """Those that could be known, between each of these times and the next: a row for each.

        Telegrams go out one at a time, so of a rate k / t they report k / (t + backlog).
        """
        first = np.minimum(self.recorded_from, edges[-1]) - self.days
        lags = np.maximum(edges[:, None] - self.days, first.clip(0))
        backlog = by_telegram[:, None] * self.backlog_days
        before, after = (
            decay_until(each + backlog, self.c_days, self.p) for each in (lags[:-1], lags[1:])
        )
        return self.productivity * (after - before)


def parents_of(
    plane: Plane, quakes: Quakes, covered: CoveredTime, fitted: Fitted, constants: Constants
) -> Parents:
    """Earthquakes outside the covered time are taken to be known from telegrams."""
    felt_only = ~covered.holds(quakes.time_s)
    model, each = fitted.triggering_of(plane, quakes), np.ones(len(quakes))
    magnitude = quakes.excess + fitted.min_magnitude
    p_change = P_PER_E_FOLD * np.log(constants.decay)
    k = model.k * (PIVOT_DAYS / model.c_days) ** p_change
    # Small earthquakes decide the fit, and its law falls far short when stretched to a great one.
    alpha_change = np.log(constants.offspring_per_magnitude)
    beyond = (magnitude - LARGEST_STUDIED).clip(0)
    great = (magnitude - beyond - GREAT_MAGNITUDE).clip(0)
    growth = (model.alpha + alpha_change) * (quakes.excess - beyond) + BATH_ALPHA * beyond
    growth += np.maximum(constants.great_alpha - model.alpha, 0) * great
    productivity = k * np.exp(growth)
    productivity[felt_only] *= constants.telegram_productivity
    error_km2 = felt_only * constants.telegram_km**2
    rupture_km = rupture_length_km(magnitude) / constants.rupture_lengths_per_width
    parents = Parents(
        days=quakes.days,
        x_km=quakes.x_km,
        y_km=quakes.y_km,
        depth_km=quakes.depth_km,
        productivity=quakes.count * productivity,
        fertility=each * fitted.mean_productivity * k / fitted.triggering.k,
        c_days=each * model.c_days,
        p=each * model.p + p_change,
        spread_km2=model.spread_km2(quakes.excess) + rupture_km**2 + error_km2,
        q=each + (model.q - 1) * constants.tail,
        recorded_from=quakes.days,
        backlog_days=productivity * constants.telegram_backlog_minutes / 1440,
    )
    return _along_ruptures(parents, magnitude, np.asarray(error_km2), constants)


def _along_ruptures(
    parents: Parents, magnitude: Floats, error_km2: Floats, constants: Constants
) -> Parents:
    """Move most of each large earthquake's productivity to new rows at its first aftershocks."""
    large = np.flatnonzero(magnitude >= OUTLINE_MAGNITUDE - 1e-6)
    if not len(large):
        return parents
    outlines = [_outline(parents, row, magnitude[row]) for row in large.tolist()]
    sizes = np.array([len(outline) for outline in outlines])
    each_share = 1 / (1 + constants.outline_rest) / (sizes + OUTLINE_PRIOR)
    own = np.arange(len(magnitude))
    shares = np.append(np.ones(len(own)), each_share.repeat(sizes))
    shares[large] -= each_share * sizes

    recorded_from = parents.recorded_from.copy()
    for row, outline in zip(large, outlines, strict=True):
        if magnitude[row] >= NEVER_ALONE_MAGNITUDE - 1e-6:
            recorded_from[row] = parents.days[outline].min(initial=np.inf)
    rows, aftershocks = np.append(own, large.repeat(sizes)), np.concatenate(outlines)
    places = np.append(own, aftershocks)
    return replace(
        parents.take(rows),
        recorded_from=recorded_from[rows],
        x_km=parents.x_km[places],
        y_km=parents.y_km[places],
        depth_km=parents.depth_km[places],
        productivity=parents.productivity[rows] * shares,
        spread_km2=np.append(parents.spread_km2, constants.outline_km**2 + error_km2[aftershocks]),
    )


def _outline(parents: Parents, row: int, magnitude: Floats) -> NDArray[np.intp]:
    """The rows of one earthquake's first aftershocks."""
    first, stop = parents.days.searchsorted(parents.days[row] + [0, OUTLINE_DAYS], side="right")
    east_km, north_km = (km[first:stop] - km[row] for km in (parents.x_km, parents.y_km))
    reach_km = OUTLINE_MARGIN_KM + OUTLINE_LENGTHS * rupture_length_km(magnitude)
    near = first + np.flatnonzero(np.hypot(east_km, north_km) < reach_km)
    return np.asarray(near[:: len(near) // MAX_OUTLINE_POINTS + 1])
