"""The space that a fit works in: a map, or for a region with layers a volume."""

import numpy as np
from numpy.typing import NDArray
from scipy import stats

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.models.etas.pairs import Pairs
from jmafeed.forecast.models.etas.plane import MARGIN_KM, Plane
from jmafeed.forecast.models.etas.quakes import Quakes
from jmafeed.forecast.models.etas.raster import (
    DEPTH_ASPECT,
    DEPTH_ERROR_KM,
    UNKNOWN_DEPTH_WIDTH_KM,
)
from jmafeed.forecast.models.etas.triggering import Triggering
from jmafeed.forecast.models.hist_etas.mesh import Mesh

# The background is integrated over boxes of about this size, or larger if they would be too many.
BOX_KM = 4.0
MAX_BOXES = 200_000


class Space:
    """Places are rows of km east, km north and, in a volume, depth.

    Depth is stretched as the triggering kernel is flattened, so that a slab can be thin. Each cell
    is cut into equal boxes: `boxes` holds their centres, cell after cell, and `box_sizes` their
    areas in km² or volumes in km³.
    """

    def __init__(self, plane: Plane) -> None:
        self._plane, region, raster = plane, plane.region, plane.raster
        self.dimensions = 3 if region.layers > 1 else 2
        self._edges_km = np.array(region.depth_edges_km)
        layer, node = np.divmod(np.arange(len(region)), region.nodes)
        west, south = region.columns * raster.x.step_km, region.rows * raster.y.step_km
        corners = np.column_stack([west[node], south[node], self._edges_km[layer]])
        sides = np.column_stack(
            np.broadcast_arrays(raster.x.step_km, raster.y.step_km, np.diff(self._edges_km)[layer])
        )
        self._corners, self._sides = corners[:, : self.dimensions], sides[:, : self.dimensions]

        sizes = self._sides.prod(axis=1)
        box_km = max(BOX_KM, (sizes.sum() / MAX_BOXES) ** (1 / self.dimensions))
        self._parts = np.rint(self._sides[0] / box_km).clip(1).astype(np.intp)
        within = (np.array(list(np.ndindex(*self._parts))) + 0.5) / self._parts
        centres = self._corners[:, None] + self._sides[:, None] * within
        self.boxes = self._stretched(centres.reshape(-1, self.dimensions))
        self.box_sizes = np.repeat(sizes / len(within), len(within))
        self._low = self.boxes.min(axis=0) - MARGIN_KM * np.array([1, 1, 0.1])[: self.dimensions]
        self._high = self.boxes.max(axis=0) + MARGIN_KM * np.array([1, 1, 0.1])[: self.dimensions]

    def mesh_for(self, quakes: Quakes) -> Mesh:
        return Mesh.around(self.places(quakes), self._low, self._high)

    def places(self, quakes: Quakes) -> Floats:
        """An earthquake far outside the region is moved to its margin."""
        return self._stretched(self._coordinates(quakes)).clip(self._low, self._high)

    def box_of(self, quakes: Quakes) -> NDArray[np.intp]:
        """The box that holds each earthquake, or one of the nearest cell."""
        region, depth_km = self._plane.region, self._depths_km(quakes)
        node = self._plane.nearest_node(quakes.x_km, quakes.y_km)
        cell = region.layer_at(depth_km) * region.nodes + node
        within = (self._coordinates(quakes) - self._corners[cell]) / self._sides[cell]
        part = (within * self._parts).astype(np.intp).clip(0, self._parts - 1)
        return np.asarray(cell * self._parts.prod() + np.ravel_multi_index(part.T, self._parts))

    def by_cell(self, by_box: Floats) -> Floats:
        """The mean over each cell."""
        return np.asarray(by_box.reshape(len(self._corners), -1).mean(axis=1))

    def by_box(self, by_cell: Floats) -> Floats:
        return np.repeat(by_cell, self._parts.prod())

    def depth_density(self, quakes: Quakes, pairs: Pairs, triggering: Triggering) -> Floats | float:
        """For each pair, the density per km of the child's depth, given its epicentre. 1 on a map.

        `Raster` spreads a kernel as a mixture of flattened Gaussians. At a given distance on the
        map, the depths of that mixture follow Student's t.
        """
        if self.dimensions == 2:
            return 1.0
        excess, _, distance_km2 = pairs.columns()
        freedom, depth_km = 2 * triggering.q, self._depths_km(quakes)
        width_km2 = (triggering.spread_km2(excess) + distance_km2) / freedom
        width_km = np.sqrt(DEPTH_ERROR_KM**2 + DEPTH_ASPECT**2 * width_km2)
        unknown = np.isnan(quakes.depth_km)
        width_km[unknown[pairs.parent] | unknown[pairs.child]] = UNKNOWN_DEPTH_WIDTH_KM
        law = stats.t(freedom, depth_km[pairs.parent], width_km)
        in_region = law.cdf(self._edges_km[-1]) - law.cdf(self._edges_km[0])
        return np.asarray(law.pdf(depth_km[pairs.child]) / in_region)

    def _coordinates(self, quakes: Quakes) -> Floats:
        columns = quakes.x_km, quakes.y_km, self._depths_km(quakes)
        return np.column_stack(columns[: self.dimensions])

    def _stretched(self, coordinates: Floats) -> Floats:
        return np.asarray(coordinates / np.array([1, 1, DEPTH_ASPECT])[: self.dimensions])

    def _depths_km(self, quakes: Quakes) -> Floats:
        """Within the region's depths. An unknown one is put where `Raster` puts it."""
        known_km = np.nan_to_num(quakes.depth_km, nan=UNKNOWN_DEPTH_WIDTH_KM)
        return np.asarray(known_km.clip(self._edges_km[0], self._edges_km[-1]))
