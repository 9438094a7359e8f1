"""The expected number of earthquakes in each cell of a window, later generations included.

It is worked out, not simulated, so the same catalog always gives the same smooth forecast.
"""

import numpy as np
from scipy.ndimage import gaussian_filter

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.grid.schedule import Window
from jmafeed.forecast.models.etas.fitted import Fitted
from jmafeed.forecast.models.etas.plane import Plane
from jmafeed.forecast.models.etas.quakes import Quakes, rupture_length_km
from jmafeed.forecast.models.etas.raster import Kernels
from jmafeed.forecast.models.learning import CoveredTime
from jmafeed.seismicity.period import DAY_S

# Small earthquakes decide the fit, and its laws fall far short when stretched to a great one. From
# this magnitude, offspring grow as fast as earthquakes grow rare (Båth's law).
GREAT_MAGNITUDE = 6.0
GREAT_ALPHA = 2.0
RUPTURE_LENGTHS_PER_WIDTH = 5.0

# An earthquake in the window has about this share of it left in which to trigger others.
WINDOW_LEFT = 0.1
# Fits are often critical or more over years, and the cascade would then never end.
MAX_BRANCHING = 0.5
# Later generations have drifted: their kernel is this many times the area, and at least as wide.
LATER_AREA = 6.0
LATER_KM = 3.0
LATER_Q = 1.5

# How far a sequence is from the fitted average is judged over this time and distance, trusted as
# much as the average once it has this many earthquakes, and carried forward for as long again.
SEQUENCE_DAYS = 10.0
SEQUENCE_KM = 25.0
SEQUENCE_PRIOR = 5.0
# The first day of a great sequence is so incomplete that it looks feeble, and the next are not.
MIN_VIGOUR = 0.8

# An earthquake known only from a telegram also answers for its small offspring, which no telegram
# lists, and its place is rounded to 0.1°.
TELEGRAM_PRODUCTIVITY = 3.0
TELEGRAM_KM = 4.0


def expected_counts(
    plane: Plane, quakes: Quakes, covered: CoveredTime, window: Window, fitted: Fitted
) -> Floats:
    """From the fit's least magnitude up. `quakes` and `covered` end before the window."""
    model, now = fitted.triggering, window.start.timestamp() / DAY_S
    magnitude = quakes.excess + fitted.min_magnitude
    felt_only = ~covered.holds(quakes.time_s)
    productivity = quakes.count * model.productivity(quakes.excess)
    productivity *= np.exp(
        max(GREAT_ALPHA - model.alpha, 0) * (magnitude - GREAT_MAGNITUDE).clip(0)
    )
    productivity[felt_only] *= TELEGRAM_PRODUCTIVITY
    spread = model.spread_km2(quakes.excess) + felt_only * TELEGRAM_KM**2
    spread += (rupture_length_km(magnitude) / RUPTURE_LENGTHS_PER_WIDTH) ** 2

    past, soon, whole = (
        model.decay_until(now - quakes.days + ahead)
        for ahead in (0, min(SEQUENCE_DAYS, window.days), window.days)
    )
    vigour = _vigour(plane, quakes, productivity, covered, now, fitted)
    offspring = productivity * (vigour * (soon - past) + whole - soon)

    branching = fitted.mean_productivity * float(model.decay_until(WINDOW_LEFT * window.days))
    descendants = 1 / (1 - min(branching, MAX_BRANCHING)) - 1
    unplaced = fitted.background_per_day * window.days + _unlisted_offspring(
        covered, window, fitted
    )
    triggered = plane.spread(
        quakes.points,
        Kernels(offspring, spread, model.q),
        Kernels(offspring * descendants, LATER_AREA * spread + LATER_KM**2, LATER_Q),
    )
    return triggered + unplaced * (1 + descendants) * fitted.background_map


def _vigour(
    plane: Plane,
    quakes: Quakes,
    productivity: Floats,
    covered: CoveredTime,
    now: float,
    fitted: Fitted,
) -> Floats:
    """Around each earthquake, how many have lately occurred for each one that was expected.

    Swarms and shallow sequences give several times the average, and slab earthquakes less.
    """
    recent = covered.ends_s / DAY_S > now - SEQUENCE_DAYS
    if not recent.any() or not len(quakes):
        return np.ones(len(quakes))
    starts = np.maximum(covered.starts_s[recent] / DAY_S, now - SEQUENCE_DAYS)
    ends = covered.ends_s[recent] / DAY_S
    due = np.zeros(len(quakes))
    for start, end in zip(starts, ends, strict=True):
        due += fitted.triggering.decay_until((end - quakes.days).clip(0))
        due -= fitted.triggering.decay_until((start - quakes.days).clip(0))
    seen = covered.holds(quakes.time_s) & (quakes.days >= now - SEQUENCE_DAYS)
    background = fitted.background_map.reshape(plane.region.shape).sum(axis=0)
    background *= fitted.background_per_day * (ends - starts).sum()

    # Earthquakes and then the region's nodes, on one coarse grid.
    x_km = np.append(quakes.x_km, plane.raster.x.centres()[plane.region.columns])
    y_km = np.append(quakes.y_km, plane.raster.y.centres()[plane.region.rows])
    column, row = (np.floor(km / SEQUENCE_KM).astype(np.intp) for km in (x_km, y_km))
    shape = (np.ptp(row) + 1, np.ptp(column) + 1)
    square = np.ravel_multi_index((row - row.min(), column - column.min()), shape)

    def around(amounts: Floats) -> Floats:
        grid = np.bincount(square[: len(amounts)], amounts, np.prod(shape)).reshape(shape)
        smooth = 2 * np.pi * gaussian_filter(grid, 1, mode="constant", truncate=2)
        return np.asarray(smooth.ravel()[square[: len(quakes)]] + SEQUENCE_PRIOR)

    vigour = around(quakes.count * seen) / around(np.append(productivity * due, background))
    return np.maximum(vigour, MIN_VIGOUR)


def _unlisted_offspring(covered: CoveredTime, window: Window, fitted: Fitted) -> float:
    """Offspring of the earthquakes since the last bulletin, taken to come at the usual rate."""
    gap_days = (window.start.timestamp() - covered.ends_s[-1]) / DAY_S
    lags = gap_days * np.linspace(0, 1, 200) ** 4
    decay = fitted.triggering.decay_until(lags + window.days) - fitted.triggering.decay_until(lags)
    return fitted.earthquakes_per_day * fitted.mean_productivity * float(np.trapezoid(decay, lags))
