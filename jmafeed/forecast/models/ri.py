"""The Relative Intensity model (Nanjo 2011, Earth Planets Space 63), and the uniform baseline.

Earthquakes will happen where they have happened. Each cell's past count is shared equally among
the region's cells within a radius of it: a disc in a region of one layer, a ball otherwise.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.domain.vocabulary import KM_PER_DEGREE
from jmafeed.forecast.grid.bins import Indexes
from jmafeed.forecast.grid.gridded import Factored, Parameters
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import Window
from jmafeed.forecast.models.learning import learning_set
from jmafeed.seismicity.b_value import b_from_mean_excess

# As published for the Kanto experiment.
LEARN_FROM = datetime(1998, 1, 1, tzinfo=UTC)
MIN_MAGNITUDE = 2.5
B_VALUE = 0.9


@dataclass(frozen=True, slots=True)
class RelativeIntensity:
    radius_km: float
    fit_b: bool = False

    def fit(self, past: Hypocentres, round: Round) -> Parameters:
        learned, _ = _learn(past, round)
        b_value = _b_value(learned.magnitude) if self.fit_b else B_VALUE
        return {"radius_km": self.radius_km, "b_value": b_value, "min_magnitude": MIN_MAGNITUDE}

    def forecast(self, past: Hypocentres, round: Round, parameters: Parameters) -> Factored:
        learned, days = _learn(past, round)
        counts = np.bincount(round.region.locate(learned), minlength=len(round.region))
        intensity = smooth(counts.astype(np.float64), round.region, self.radius_km)
        # One earthquake in a cell with no rate would make the likelihood zero. The floor is the
        # least that a single earthquake gives, also in a catalog that has no lone one.
        floor = intensity[intensity > 0].min() / counts[counts > 0].min()
        intensity = np.maximum(intensity, floor)
        return _spread(intensity, len(learned) / days, round, parameters["b_value"])


class Uniform:
    """RI's total and magnitudes with the same rate in every cell, so a gain over it is spatial."""

    def fit(self, past: Hypocentres, round: Round) -> Parameters:
        return {"b_value": B_VALUE, "min_magnitude": MIN_MAGNITUDE}

    def forecast(self, past: Hypocentres, round: Round, parameters: Parameters) -> Factored:
        learned, days = _learn(past, round)
        flat = np.ones(len(round.region))
        return _spread(flat, len(learned) / days, round, parameters["b_value"])


def smooth(counts: Floats, region: ForecastRegion, radius_km: float) -> Floats:
    """Share each cell's count among the cells whose centres lie within `radius_km` of its own.

    The cells that one cell reaches in a grid row are a run, so the work goes by runs and not by
    pairs of cells: their lengths come from running totals, and shares are added at their ends.
    """
    source = np.flatnonzero(counts)
    width = int(region.columns.max()) + 2
    height = int(region.rows.max()) + 1
    present = np.zeros((height, width), dtype=np.int64)
    present[region.rows, region.columns + 1] = 1
    nodes_before = present.cumsum(axis=1).ravel()

    neighbours = np.zeros(len(source))
    for which, _, first, stop in _runs(source, region, radius_km, height, width):
        neighbours[which] += nodes_before[stop] - nodes_before[first]
    # Whole numbers add and cancel exactly, so a cell that nothing reaches stays at zero.
    unit = 2.0**62 / counts.sum()
    share = (counts[source] / neighbours * unit).astype(np.int64)
    steps = np.zeros((region.layers, height * width), dtype=np.int64)
    for which, layer, first, stop in _runs(source, region, radius_km, height, width):
        np.add.at(steps, (layer, first), share[which])
        np.subtract.at(steps, (layer, stop), share[which])
    grid = steps.reshape(region.layers, height, width).cumsum(axis=2)
    smoothed: Floats = grid[:, region.rows, region.columns].ravel() / unit
    return smoothed


def _runs(
    source: Indexes, region: ForecastRegion, radius_km: float, height: int, width: int
) -> Iterator[tuple[Indexes, Indexes, Indexes, Indexes]]:
    """For each step in depth and latitude: the sources that reach it, the layer, and the run."""
    layer, node = np.divmod(source, region.nodes)
    row, column, latitude = region.rows[node], region.columns[node], region.latitude[node]
    edges = np.array(region.depth_edges_km)
    depth_km = (edges[:-1] + edges[1:]) / 2
    row_km = region.cell_latitude_deg * KM_PER_DEGREE
    reach = min(int(radius_km / row_km), height)
    for down in range(1 - region.layers, region.layers):
        to_layer = np.clip(layer + down, 0, region.layers - 1)
        # The allowance keeps a cell at exactly the radius inside it.
        level_km2 = radius_km**2 * (1 + 1e-9) - (depth_km[to_layer] - depth_km[layer]) ** 2
        reached = (to_layer == layer + down) & (level_km2 >= 0)
        for north in range(-reach, reach + 1) if reached.any() else ():
            east_km2 = level_km2 - (north * row_km) ** 2
            to_row = row + north
            which = np.flatnonzero(reached & (east_km2 >= 0) & (to_row >= 0) & (to_row < height))
            midway = np.radians(latitude[which] + north * region.cell_latitude_deg / 2)
            column_km = region.cell_longitude_deg * KM_PER_DEGREE * np.cos(midway)
            half = (np.sqrt(east_km2[which]) / column_km).astype(np.int64)
            first = to_row[which] * width + np.maximum(column[which] - half, 0)
            stop = to_row[which] * width + np.minimum(column[which] + half + 1, width - 1)
            yield which, to_layer[which], first, stop


def _learn(past: Hypocentres, round: Round) -> tuple[Hypocentres, float]:
    period = Window(LEARN_FROM, round.window.start)
    learned, covered = learning_set(past, round.region, MIN_MAGNITUDE, period)
    return learned, covered.days


def _spread(intensity: Floats, per_day: float, round: Round, b_value: float) -> Factored:
    cells = intensity * (per_day * round.window.days / intensity.sum())
    return Factored(cells, round.magnitudes.gutenberg_richter(b_value, MIN_MAGNITUDE))


def _b_value(magnitude: Floats) -> float:
    """The b-value of the magnitudes in tenths, or the published one if they do not spread."""
    excess = float(np.round(magnitude, 1).mean()) - MIN_MAGNITUDE
    return b_from_mean_excess(excess) if excess > 1e-6 else B_VALUE
