"""Seeded synthetic catalogs whose b, p and dimension are known."""

from datetime import UTC, datetime, timedelta

import numpy as np

from jmafeed.domain.coverage import Coverage
from jmafeed.domain.hypocentres import Hypocentres

START = datetime(2020, 1, 1, tzinfo=UTC)


def day(number):
    return START + timedelta(days=number)


def covering(*spans_days, **limits):
    return Coverage(tuple((day(a), day(b)) for a, b in spans_days), **limits)


def gutenberg_richter(count, b=1.0, lowest=2.0, seed=1, decimals=1):
    """Continuous magnitudes from the lower edge of the first bin, rounded as a catalog does."""
    excess = np.random.default_rng(seed).exponential(1 / (b * np.log(10)), count)
    return np.round(lowest - 0.5 * 10.0**-decimals + excess, decimals)


def omori_days(count, c, p, end, seed=1):
    """Times drawn by inverting the integral of (t + c)^-p, for p other than 1."""
    share = np.sort(np.random.default_rng(seed).random(count))
    first, last = c ** (1 - p), (end + c) ** (1 - p)
    return (first + share * (last - first)) ** (1 / (1 - p)) - c


def catalog(days, *, coverage=None, seed=2, **columns):
    """Earthquakes at these days after START. Columns not given are random, around Noto."""
    days, random = np.asarray(days, dtype=float), np.random.default_rng(seed)
    count = len(days)
    columns = {
        "latitude": random.uniform(37.3, 37.6, count),
        "longitude": random.uniform(137.0, 137.4, count),
        "depth_km": random.uniform(0, 25, count),
        "magnitude": gutenberg_richter(count, seed=seed),
    } | columns
    return Hypocentres(
        START.timestamp() + days * 86_400,
        **{name: np.full(count, values, dtype=float) for name, values in columns.items()},
        coverage=(covering((0, 10_000)),) if coverage is None else coverage,
    )


def aftershock_sequence(count=2000, c=0.05, p=1.2, end=100, **others):
    """An M7.5 mainshock at START, and its aftershocks."""
    magnitude = np.append(7.5, gutenberg_richter(count))
    return catalog(np.append(0, omori_days(count, c, p, end)), magnitude=magnitude, **others)
