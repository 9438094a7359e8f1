"""Synthetic ETAS catalogs, grown one generation at a time. No code is shared with the model."""

from datetime import timedelta

import numpy as np

from jmafeed.domain.coverage import Coverage
from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.forecast.models.etas.triggering import Triggering

TRUE = Triggering(k=0.05, alpha=1.3, c_days=0.01, p=1.2, d_km2=2.0, gamma=0.9, q=1.8)
BACKGROUND_PER_DAY = 3.0
# Kanto's edge cuts the eastern patch at 1.2 standard deviations.
BACKGROUND_INSIDE_PER_DAY = BACKGROUND_PER_DAY * (1 + 0.885) / 2
B_VALUE = 1.0
CUT_OFF = 2.5
# Low enough that no earthquake hides the small ones after it.
MAX_EXCESS = 3.0
KM_PER_LATITUDE = 111.195
KM_PER_LONGITUDE = KM_PER_LATITUDE * np.cos(np.radians(35.75))
# Rows of days, longitude, latitude, depth in km and excess magnitude.
NO_ROWS = np.empty((0, 5))


def excesses(random, count):
    tenths = np.arange(round(10 * MAX_EXCESS) + 1) / 10
    weights = 10 ** (-B_VALUE * tenths)
    return random.choice(tenths, count, p=weights / weights.sum())


def background(random, start, end):
    """Two patches in Kanto: a shallow one in the west, and a deep one on the eastern edge."""
    count = random.poisson(BACKGROUND_PER_DAY * (end - start))
    centres = np.array([[139.3, 35.5, 10], [141.2, 36.2, 60]])[random.integers(2, size=count)]
    places = centres + random.normal(size=(count, 3)) * [0.25, 0.2, 3]
    return np.column_stack([random.uniform(start, end, count), places, excesses(random, count)])


def children(random, parents, start, end, factor=None):
    """`factor` gives each parent's productivity, over that of `TRUE`."""
    productivity = TRUE.k / (TRUE.p - 1) * np.exp(TRUE.alpha * parents[:, 4])
    productivity *= factor(parents) if factor else 1
    rows = np.repeat(parents, random.poisson(productivity), axis=0)
    spread = TRUE.d_km2 * np.exp(TRUE.gamma * rows[:, 4])
    distance = np.sqrt(spread * random.pareto(TRUE.q - 1, len(rows)))
    angle = random.uniform(0, 2 * np.pi, len(rows))
    rows[:, 0] += TRUE.c_days * random.pareto(TRUE.p - 1, len(rows))
    rows[:, 1] += distance * np.cos(angle) / KM_PER_LONGITUDE
    rows[:, 2] += distance * np.sin(angle) / KM_PER_LATITUDE
    rows[:, 4] = excesses(random, len(rows))
    return rows[(rows[:, 0] >= start) & (rows[:, 0] < end)]


def grow(random, start, end, history=NO_ROWS):
    """All generations between two days, from the background and from `history`."""
    generations = [
        np.vstack([background(random, start, end), children(random, history, start, end)])
    ]
    while len(generations[-1]):
        generations.append(children(random, generations[-1], start, end))
    return np.vstack(generations)


def as_catalog(rows, origin, first_day, last_day):
    """Rows whose days count from `origin`, covered between the two days."""
    days, longitude, latitude, depth_km, excess = rows[rows[:, 0].argsort()].T
    span = (origin + timedelta(first_day), origin + timedelta(last_day))
    time_s, magnitude = origin.timestamp() + days * 86400, np.round(CUT_OFF + excess, 1)
    return Hypocentres(time_s, latitude, longitude, depth_km, magnitude, (Coverage((span,)),))


def simulated_catalog(origin, first_day, last_day, seed=0):
    rows = grow(np.random.default_rng(seed), first_day, last_day)
    return as_catalog(rows, origin, first_day, last_day)
