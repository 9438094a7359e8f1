"""A region laid flat, and the earthquakes that can reach it."""

from functools import cached_property, lru_cache

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import distance_transform_edt

from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.domain.vocabulary import KM_PER_DEGREE
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.models.etas.quakes import Quakes, rupture_length_km
from jmafeed.forecast.models.etas.raster import Axis, Kernels, Points, Raster
from jmafeed.forecast.models.etas.squares import Squares
from jmafeed.forecast.models.learning import at_least
from jmafeed.seismicity.period import DAY_S

MARGIN_KM = 50.0
# Nothing larger has been recorded, so a greater magnitude is a mistake in the catalog.
MAX_MAGNITUDE = 9.5


class Plane:
    """Kilometres east and north of the region's south-west corner.

    One scale serves all latitudes, which keeps cells equal and stretches a kernel by at most a
    fifth at the ends of Japan.
    """

    def __init__(self, region: ForecastRegion) -> None:
        self.region = region
        middle = np.radians((region.box.min_latitude + region.box.max_latitude) / 2)
        self._km_per_longitude = KM_PER_DEGREE * float(np.cos(middle))
        self.raster = Raster(
            Axis(0, region.cell_longitude_deg * self._km_per_longitude, region.columns.max() + 1),
            Axis(0, region.cell_latitude_deg * KM_PER_DEGREE, region.rows.max() + 1),
            region.depth_edges_km,
        )
        self._present = np.zeros(self.raster.shape[1:], dtype=np.bool_)
        self._present[region.rows, region.columns] = True
        self.squares = Squares(self.raster)
        self.node_squares = self.squares.of(
            self.raster.x.centres()[region.columns], self.raster.y.centres()[region.rows]
        )

    def nearest_node(self, x_km: Floats, y_km: Floats) -> NDArray[np.intp]:
        return self._nearest_nodes[self.raster.y.nearest(y_km), self.raster.x.nearest(x_km)]

    def values_at(self, values: Floats, points: Points) -> Floats:
        """The nearest value of a map of nodes or of cells. An unknown depth counts as the top."""
        layers = values.reshape(-1, self.region.nodes)
        bottoms_km = self.region.depth_edges_km[1 : len(layers)]
        layer = np.searchsorted(bottoms_km, np.nan_to_num(points.depth_km), side="right")
        return layers[layer, self.nearest_node(points.x_km, points.y_km)]

    @cached_property
    def _nearest_nodes(self) -> NDArray[np.intp]:
        nodes = np.zeros(self._present.shape, dtype=np.intp)
        nodes[self.region.rows, self.region.columns] = np.arange(self.region.nodes)
        nearest = distance_transform_edt(
            ~self._present, return_distances=False, return_indices=True
        )
        return np.asarray(nodes[tuple(nearest)])

    def inside(self, x_km: Floats, y_km: Floats) -> NDArray[np.bool_]:
        x, y = self.raster.x, self.raster.y
        on_raster = (x_km >= 0) & (x_km < x.end_km) & (y_km >= 0) & (y_km < y.end_km)
        return on_raster & self._present[y.nearest(y_km), x.nearest(x_km)]

    def spread(self, points: Points, *kernels: Kernels) -> Floats:
        """`Raster.spread`, as one value for each of the region's cells."""
        maps = self.raster.spread(points, *kernels)
        return maps[:, self.region.rows, self.region.columns].ravel()

    def quakes(self, catalog: Hypocentres, cut_off: float, least: float | None = None) -> Quakes:
        """Those in or near the region. A great earthquake counts from as far as it ruptures.

        They go down to the magnitude `least` if that is given, and else to the cut-off.
        """
        least = cut_off if least is None else least
        large = catalog.where(at_least(catalog.magnitude, least))
        magnitude = np.clip(np.round(large.magnitude, 1), least, MAX_MAGNITUDE)
        box = self.region.box
        half_width = (box.max_longitude - box.min_longitude) / 2
        east = (large.longitude - box.min_longitude - half_width + 180) % 360 - 180 + half_width
        x_km = east * self._km_per_longitude
        y_km = (large.latitude - box.min_latitude) * KM_PER_DEGREE
        length_km = rupture_length_km(magnitude)
        away_km = np.hypot(self.raster.x.gap_km(x_km), self.raster.y.gap_km(y_km))
        too_deep = large.depth_km > self.region.max_depth_km + np.minimum(length_km / 2, MARGIN_KM)
        excess = np.round(magnitude - cut_off, 1)
        quakes = Quakes(
            large.time_s / DAY_S, x_km, y_km, large.depth_km, excess, np.ones(len(large))
        )
        return quakes.take((away_km < MARGIN_KM + 2 * length_km) & ~too_deep)


@lru_cache(maxsize=8)
def plane_of(region: ForecastRegion) -> Plane:
    """The region's plane, kept so that its table of nearest nodes serves many forecasts."""
    return Plane(region)
