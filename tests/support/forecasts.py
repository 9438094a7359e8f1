"""Small synthetic regions, catalogs and forecasts."""

from datetime import UTC, datetime, timedelta

import numpy as np

from jmafeed.domain.coverage import Coverage
from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.forecast.grid.bins import MagnitudeBins
from jmafeed.forecast.grid.gridded import Dense, GriddedForecast
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import Window

START = datetime(2024, 2, 1, tzinfo=UTC)
DAY = timedelta(days=1)
# The source of a user's model, which forecasts what `uniform` does.
RATE_MODEL = """
import numpy as np

class Rate:
    def fit(self, past, round):
        count = len(past.complete(round.region, 2.5))
        return {"per_day": count / past.covered_days(round.region, 2.5)}

    def forecast(self, past, round, parameters):
        cells = len(round.region)
        by_cell = np.full(cells, parameters["per_day"] * round.window.days / cells)
        return np.outer(by_cell, round.magnitudes.gutenberg_richter(0.9, 2.5))
"""


def strip(nodes, depth_edges_km=(0.0, 100.0)):
    """One row of 0.1° cells, running east from 139°E, 35°N."""
    longitude = np.round(139.05 + 0.1 * np.arange(nodes), 9)
    return ForecastRegion("strip", longitude, np.full(nodes, 35.05), 0.1, 0.1, depth_edges_km)


def forecast_of(rates, model="synthetic", region=None):
    """A one-day forecast on a strip: a list by cell, or a table by cell and magnitude from M4."""
    table = np.array(rates, dtype=float).reshape(len(rates), -1)
    window, bins = Window(START, START + DAY), MagnitudeBins(4.0, table.shape[1])
    return GriddedForecast(model, Round(region or strip(len(table)), window, bins), Dense(table))


def catalog_of(rows, *coverage):
    """From (time, longitude, latitude, depth_km, magnitude)."""
    table = np.array(sorted((time.timestamp(), *rest) for time, *rest in rows)).reshape(-1, 5)
    time_s, longitude, latitude, depth_km, magnitude = table.T
    return Hypocentres(time_s, latitude, longitude, depth_km, magnitude, coverage)


def in_bins(counts):
    """A catalog with these counts in the bins of `forecast_of`."""
    table = np.array(counts).reshape(len(counts), -1)
    return catalog_of(
        (START + DAY / 2, 139.05 + 0.1 * cell, 35.05, 10, 4.0 + 0.1 * magnitude_bin)
        for (cell, magnitude_bin), count in np.ndenumerate(table)
        for _ in range(count)
    )


def covering(first_day, last_day, **limits):
    """Coverage between two days counted from START."""
    return Coverage(((START + first_day * DAY, START + last_day * DAY),), **limits)


def kanto_rows(start, days, count, seed=0):
    """Rows for `catalog_of`: M2.0 and above with b = 1, scattered over Kanto."""
    random = np.random.default_rng(seed)
    return [
        (
            start + random.uniform(0, days) * DAY,
            round(random.uniform(138.5, 141.49), 3),
            round(random.uniform(34.5, 36.99), 3),
            int(random.integers(0, 100)),
            round(1.9 + 0.1 * int(random.geometric(1 - 10**-0.1)), 1),
        )
        for _ in range(count)
    ]
