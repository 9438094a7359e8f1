"""CSEP-Japan's testing regions, at any resolution."""

import math
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.grid.nodes import read_nodes
from jmafeed.forecast.grid.outlines import REGIONS, Outline
from jmafeed.forecast.grid.region import MIN_CELL_DEG, ForecastRegion

# Ten times the Kanto paper's finest grid, and still a few hundred megabytes of work.
MAX_CELLS = 5_000_000
# The Kanto paper pairs 0.05° with 5 km, 0.1° with 10 km, and so on.
LAYER_KM_PER_CELL_DEG = 100


def region_named(
    name: str,
    *,
    nodes: Path | None = None,
    cell_deg: float | None = None,
    layer_km: float | None = None,
) -> ForecastRegion:
    """A region with its official resolution unless another is given, and `nodes`' cells if given.

    >>> region_named("kanto3d").shape, region_named("kanto3d", cell_deg=0.25).shape
    ((20, 3000), (4, 120))
    """
    if name not in REGIONS:
        raise ForecastError(f"there is no region {name!r}; choose from {', '.join(REGIONS)}")
    rules = REGIONS[name]
    cell_deg = rules.cell_deg if cell_deg is None else cell_deg
    if not MIN_CELL_DEG <= cell_deg <= 10:
        raise ForecastError(f"a cell of {cell_deg:g}° is not between {MIN_CELL_DEG}° and 10°")
    if layer_km is None:
        layer_km = cell_deg * LAYER_KM_PER_CELL_DEG if rules.layered else rules.max_depth_km
    edges = _depth_edges(rules.max_depth_km, layer_km)
    if nodes is not None:
        return read_nodes(nodes, name, cell_deg, edges)
    longitude, latitude = _nodes_within(rules.outline, cell_deg, len(edges) - 1)
    return ForecastRegion(
        name, longitude, latitude, cell_deg, cell_deg, edges, not rules.official_outline
    )


def _depth_edges(max_depth_km: float, layer_km: float) -> tuple[float, ...]:
    if not 0.1 <= layer_km < math.inf:
        raise ForecastError(f"a layer of {layer_km:g} km cannot be used; the least is 0.1 km")
    layers = math.ceil(round(max_depth_km / layer_km, 6))
    return (*(round(float(layer_km) * n, 9) for n in range(layers)), float(max_depth_km))


def _nodes_within(outline: Outline, cell_deg: float, layers: int) -> tuple[Floats, Floats]:
    """Sorted by longitude and then latitude, like the official lists."""
    corners = np.array(outline)
    first = np.floor(np.round(corners.min(axis=0) / cell_deg, 6))
    last = np.ceil(np.round(corners.max(axis=0) / cell_deg, 6))
    if np.prod(last - first) * layers > MAX_CELLS:
        raise ForecastError(f"that grid has more than {MAX_CELLS:,} cells; choose larger ones")
    east, north = (np.round((np.arange(first[n], last[n]) + 0.5) * cell_deg, 9) for n in (0, 1))
    longitude, latitude = np.repeat(east, len(north)), np.tile(north, len(east))
    inside = inside_outline(outline, longitude, latitude)
    return longitude[inside], latitude[inside]


def inside_outline(outline: Outline, longitude: Floats, latitude: Floats) -> NDArray[np.bool_]:
    """Which points lie within a polygon."""
    inside = np.zeros(len(longitude), dtype=np.bool_)
    for (x0, y0), (x1, y1) in zip(outline, outline[1:] + outline[:1], strict=True):
        if y0 != y1:
            crossing = np.round(x0 + (latitude - y0) * (x1 - x0) / (y1 - y0), 9)
            inside ^= ((y0 > latitude) != (y1 > latitude)) & (longitude < crossing)
    return inside
