"""How a source's earthquakes are shared among a round's cells and magnitude bins."""

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.grid.bins import OUTSIDE, MagnitudeBins
from jmafeed.forecast.grid.japan import MAX_CELLS, inside_outline
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.renewal.sources import RenewalSource


def cell_shares(source: RenewalSource, region: ForecastRegion) -> Floats:
    """Each cell's share of the source's volume. What lies outside the region is in no cell."""
    longitude, latitude = _squares(source, region)
    area, node = np.cos(np.radians(latitude)), region.node_at(longitude, latitude)
    held = node != OUTSIDE
    by_node = np.bincount(node[held], area[held], region.nodes) / area.sum()
    edges = np.clip(region.depth_edges_km, source.min_depth_km, source.max_depth_km)
    by_layer = np.diff(edges) / (source.max_depth_km - source.min_depth_km)
    shares = np.outer(by_layer, by_node).ravel()
    shares[list(region.masked)] = 0
    return shares


def magnitude_shares(source: RenewalSource, bins: MagnitudeBins) -> Floats:
    """Each bin's share, by the Gutenberg-Richter law cut to the source's range."""
    count = round((source.max_magnitude - source.min_magnitude) * 10) + 1
    own = MagnitudeBins(source.min_magnitude, count, last_open=False)
    weight, number = 10 ** (-source.b_value * own.centres), bins.locate(own.centres)
    held = number != OUTSIDE
    return np.asarray(np.bincount(number[held], weight[held], len(bins)) / weight.sum())


def _squares(source: RenewalSource, region: ForecastRegion) -> tuple[Floats, Floats]:
    """The centres within the outline, on the region's grid continued past its edges.

    An outline that is too small to hold a centre is taken as one point, its middle.
    """
    corners = np.array(source.outline)
    origin = np.array([region.longitude[0], region.latitude[0]])
    step = np.array([region.cell_longitude_deg, region.cell_latitude_deg])
    first = np.floor((corners.min(axis=0) - origin) / step)
    stop = np.ceil((corners.max(axis=0) - origin) / step) + 1
    if np.prod(stop - first) > MAX_CELLS:
        raise ForecastError(
            f"renewal source {source.name!r} spans over {MAX_CELLS:,} cells; check its outline"
        )
    axes = (np.round(origin[n] + step[n] * np.arange(first[n], stop[n]), 9) for n in (0, 1))
    longitude, latitude = (each.ravel() for each in np.meshgrid(*axes))
    inside = inside_outline(source.outline, longitude, latitude)
    if not inside.any():
        return corners[:, 0].mean(keepdims=True), corners[:, 1].mean(keepdims=True)
    return longitude[inside], latitude[inside]
