"""CSEP-Japan's testing regions, at any resolution."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.grid.nodes import read_nodes
from jmafeed.forecast.grid.region import MIN_CELL_DEG, ForecastRegion

Outline = tuple[tuple[float, float], ...]  # (longitude, latitude) corners

# Ten times the Kanto paper's finest grid, and still a few hundred megabytes of work.
MAX_CELLS = 5_000_000
# The Kanto paper pairs 0.05° with 5 km, 0.1° with 10 km, and so on.
LAYER_KM_PER_CELL_DEG = 100

# The outlines are drawn from the coast, for want of official ones that may be redistributed.
# fmt: off
# Yonaguni to Hokkaido with 100 to 200 km of sea, out to the trenches. No Ogasawara or Daito.
ISLANDS_AND_SEA: Outline = (
    (122.4, 23.2), (124.4, 23.0), (126.9, 23.9), (129.4, 25.6), (131.2, 27.8), (132.6, 30.2),
    (133.9, 31.5), (136.1, 32.0), (138.0, 32.6), (138.7, 31.4), (141.1, 31.4), (141.7, 33.7),
    (142.5, 35.2), (143.3, 37.2), (143.9, 39.2), (144.0, 40.6), (145.3, 41.4), (147.2, 42.4),
    (147.6, 44.0), (146.3, 45.4), (144.0, 45.8), (142.4, 46.6), (139.8, 46.4), (139.4, 44.5),
    (137.9, 42.9), (138.0, 40.3), (136.8, 39.0), (135.4, 38.4), (134.6, 37.2), (132.5, 37.5),
    (130.8, 36.0), (128.3, 35.6), (127.2, 32.8), (127.8, 30.5), (126.5, 28.4), (125.0, 26.4),
    (122.4, 25.8),
)
# Kyushu, Shikoku, Honshu and Hokkaido, with their inland seas and a narrow strip of coast.
FOUR_MAIN_ISLANDS: Outline = (
    (130.0, 31.0), (131.0, 30.9), (131.6, 31.4), (132.1, 32.6), (133.1, 32.6), (133.6, 33.2),
    (134.3, 33.1), (135.0, 33.6), (135.9, 33.3), (137.0, 34.2), (138.3, 34.5), (139.0, 34.5),
    (140.1, 34.8), (141.0, 35.6), (140.9, 36.5), (141.2, 37.0), (141.2, 38.0), (141.8, 38.3),
    (142.2, 39.5), (141.7, 40.6), (141.6, 41.5), (141.3, 42.2), (141.9, 42.3), (143.3, 41.8),
    (143.9, 42.7), (145.2, 42.9), (145.9, 43.3), (145.5, 44.4), (144.3, 44.2), (143.0, 44.8),
    (142.0, 45.6), (141.4, 45.4), (141.5, 44.3), (141.1, 43.5), (140.2, 43.4), (139.6, 42.5),
    (139.9, 41.3), (139.6, 40.0), (139.7, 39.1), (139.1, 38.1), (138.1, 37.3), (137.4, 37.7),
    (136.6, 37.5), (136.4, 36.8), (135.7, 35.9), (134.3, 35.8), (132.7, 35.7), (131.5, 34.8),
    (130.7, 34.5), (130.3, 33.9), (129.3, 33.4), (129.6, 32.5), (130.0, 31.9),
)
KANTO_BOX: Outline = ((138.5, 34.5), (141.5, 34.5), (141.5, 37.0), (138.5, 37.0))
# fmt: on


@dataclass(frozen=True, slots=True)
class RegionRules:
    outline: Outline
    cell_deg: float
    max_depth_km: float
    layered: bool = False
    official_outline: bool = False


REGIONS = {
    "alljapan": RegionRules(ISLANDS_AND_SEA, 0.1, 100),
    "mainland": RegionRules(FOUR_MAIN_ISLANDS, 0.1, 30),
    "kanto": RegionRules(KANTO_BOX, 0.05, 100),
    "kanto3d": RegionRules(KANTO_BOX, 0.05, 100, layered=True, official_outline=True),
}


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
    inside = _inside(outline, longitude, latitude)
    return longitude[inside], latitude[inside]


def _inside(outline: Outline, longitude: Floats, latitude: Floats) -> NDArray[np.bool_]:
    inside = np.zeros(len(longitude), dtype=np.bool_)
    for (x0, y0), (x1, y1) in zip(outline, outline[1:] + outline[:1], strict=True):
        if y0 != y1:
            crossing = np.round(x0 + (latitude - y0) * (x1 - x0) / (y1 - y0), 9)
            inside ^= ((y0 > latitude) != (y1 > latitude)) & (longitude < crossing)
    return inside
