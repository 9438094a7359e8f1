"""A testing region: nodes on a regular grid, cut into depth layers."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from jmafeed.domain.coverage import Box
from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.domain.vocabulary import KM_PER_DEGREE
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.grid.bins import EDGE_TOLERANCE, OUTSIDE, Indexes, bin_numbers
from jmafeed.forecast.grid.outlines import region_label

# Keeps a grid square's number within 64 bits. No catalog locates earthquakes this well.
MIN_CELL_DEG = 0.001
# A share of a cell: how far a node may lie off the grid, as it does when printed from 32 bits.
NODE_TOLERANCE = 0.01
# A table of the whole box finds nodes several times faster than a search, at 8 bytes a square.
MAX_TABLE_SQUARES = 1_000_000


class MisplacedNode(ForecastError):
    """The node at `index` is repeated or off the grid. Readers add its place in their file."""

    def __init__(self, message: str, index: int) -> None:
        super().__init__(message)
        self.index = index


@dataclass(frozen=True, eq=False)
class ForecastRegion:
    """`longitude` and `latitude` hold the nodes: the centres of the grid squares.

    A cell is one node in one layer, numbered `layer * nodes + node`, so an array over cells
    reshapes to `shape`. A cell owns its west, south and top edges. The deepest layer also owns its
    bottom ("depth <= 100 km"), and a layer that starts at sea level owns what lies above it.
    """

    name: str
    longitude: Floats
    latitude: Floats
    cell_longitude_deg: float
    cell_latitude_deg: float
    depth_edges_km: tuple[float, ...]
    # True when the cells follow jmafeed's own outline and not an official list.
    approximate: bool = False
    # The numbers of cells that an outside forecast leaves out of testing. Their rates are zero.
    masked: tuple[int, ...] = ()

    def __post_init__(self) -> None:
        if not len(self.longitude):
            raise ForecastError(f"region {self.name} has no cells")
        for size in (self.cell_longitude_deg, self.cell_latitude_deg):
            if not MIN_CELL_DEG <= size <= 360:
                raise ForecastError(f"a cell of {size:g}° is not between {MIN_CELL_DEG}° and 360°")
        self._check_nodes()

    def __len__(self) -> int:
        return self.layers * self.nodes

    @property
    def nodes(self) -> int:
        return len(self.longitude)

    @property
    def layers(self) -> int:
        return len(self.depth_edges_km) - 1

    @property
    def shape(self) -> tuple[int, int]:
        return self.layers, self.nodes

    @property
    def max_depth_km(self) -> float:
        return self.depth_edges_km[-1]

    @property
    def depth_ranges_km(self) -> list[tuple[float, float]]:
        """Each layer's top and bottom."""
        return list(pairwise(self.depth_edges_km))

    @property
    def label(self) -> str:
        """The name as every output shows it."""
        return region_label(self.name, self.approximate)

    @cached_property
    def box(self) -> Box:
        """The smallest box around the cells."""
        half_north, half_east = self.cell_latitude_deg / 2, self.cell_longitude_deg / 2
        return Box(
            round(float(self.latitude.min()) - half_north, 9),
            round(float(self.latitude.max()) + half_north, 9),
            round(float(self.longitude.min()) - half_east, 9),
            round(float(self.longitude.max()) + half_east, 9),
        )

    @cached_property
    def columns(self) -> Indexes:
        """Each node's grid column, counted from the west of `box`."""
        return self._columns_of(self.longitude).astype(np.int64)

    @cached_property
    def rows(self) -> Indexes:
        """Each node's grid row, counted from the south of `box`."""
        return self._rows_of(self.latitude).astype(np.int64)

    @cached_property
    def area_km2(self) -> Floats:
        """The area of each node's grid square."""
        square_deg = self.cell_longitude_deg * self.cell_latitude_deg
        return square_deg * KM_PER_DEGREE**2 * np.cos(np.radians(self.latitude))

    def locate(self, hypocentres: Hypocentres) -> Indexes:
        """Each earthquake's cell, or OUTSIDE."""
        if not len(hypocentres):  # as in most hourly rounds
            return np.empty(0, dtype=np.int64)
        node = self.node_at(hypocentres.longitude, hypocentres.latitude)
        layer = self.layer_at(hypocentres.depth_km)
        cell = np.where((node != OUTSIDE) & (layer != OUTSIDE), layer * self.nodes + node, OUTSIDE)
        return np.where(np.isin(cell, self.masked), OUTSIDE, cell) if self.masked else cell

    def node_at(self, longitude: Floats, latitude: Floats) -> Indexes:
        """The node whose square holds each point, or OUTSIDE."""
        if (table := self._node_table) is not None:
            # fmin and fmax send NaN, like any point beyond the box, to the table's empty border.
            height, width = table.shape
            row = np.fmax(np.fmin(self._rows_of(latitude), height - 1), -1)
            column = np.fmax(np.fmin(self._columns_of(longitude), width - 1), -1)
            return np.asarray(table[row.astype(np.int64), column.astype(np.int64)])
        order, squares = self._sorted_squares
        wanted = self._squares_of(longitude, latitude)
        nearest = np.minimum(np.searchsorted(squares, wanted), len(squares) - 1)
        return np.where(squares[nearest] == wanted, order[nearest], OUTSIDE)

    def layer_at(self, depth_km: Floats) -> Indexes:
        """The layer that holds each depth, or OUTSIDE."""
        tops = np.array(self.depth_edges_km[:-1]) - EDGE_TOLERANCE
        if tops[0] <= 0:
            tops[0] = -np.inf
        layer = np.searchsorted(tops, depth_km, side="right") - 1
        return np.where(depth_km <= self.max_depth_km + EDGE_TOLERANCE, layer, OUTSIDE)

    def has_cells_of(self, other: "ForecastRegion") -> bool:
        """Whether both hold the same cells, in whatever order."""
        if (
            self.shape != other.shape
            or not np.allclose(self.depth_edges_km, other.depth_edges_km)
            or not np.isclose(self.cell_longitude_deg, other.cell_longitude_deg)
            or not np.isclose(self.cell_latitude_deg, other.cell_latitude_deg)
        ):
            return False
        node = self.node_at(other.longitude, other.latitude)
        if (node == OUTSIDE).any() or self._off_grid(other.longitude, other.latitude).any():
            return False
        layer, masked_node = np.divmod(np.array(other.masked, dtype=np.int64), self.nodes)
        return set(self.masked) == set((layer * self.nodes + node[masked_node]).tolist())

    def _columns_of(self, longitude: Floats) -> Floats:
        # Going round the globe lets a region span 180°, and 190° be the same place as -170°.
        slack = EDGE_TOLERANCE * self.cell_longitude_deg
        east = (longitude - self.box.min_longitude + slack) % 360 - slack
        return bin_numbers(east, 0.0, self.cell_longitude_deg)

    def _rows_of(self, latitude: Floats) -> Floats:
        return bin_numbers(latitude, self.box.min_latitude, self.cell_latitude_deg)

    def _squares_of(self, longitude: Floats, latitude: Floats) -> Floats:
        return self._rows_of(latitude) * (720 / MIN_CELL_DEG) + self._columns_of(longitude)

    @cached_property
    def _node_table(self) -> Indexes | None:
        """The node in each row and column, with an empty last row and column. None if too large."""
        height, width = int(self.rows.max()) + 2, int(self.columns.max()) + 2
        if height * width > MAX_TABLE_SQUARES:
            return None
        table = np.full((height, width), OUTSIDE, dtype=np.int64)
        table[self.rows, self.columns] = np.arange(self.nodes)
        return table

    @cached_property
    def _sorted_squares(self) -> tuple[Indexes, Floats]:
        squares = self._squares_of(self.longitude, self.latitude)
        order = np.argsort(squares, kind="stable")
        return order, squares[order]

    def _off_grid(self, longitude: Floats, latitude: Floats) -> NDArray[np.bool_]:
        east = (longitude - self.longitude[0]) / self.cell_longitude_deg
        north = (latitude - self.latitude[0]) / self.cell_latitude_deg
        off = np.maximum(abs(east - east.round()), abs(north - north.round()))
        return np.asarray(off > NODE_TOLERANCE)

    def _check_nodes(self) -> None:
        def refuse(indexes: Indexes, fault: str) -> None:
            if len(indexes):
                index = int(indexes.min())
                place = f"lon {self.longitude[index]:g}, lat {self.latitude[index]:g}"
                raise MisplacedNode(f"the cell at {place} {fault}", index)

        on_earth = (abs(self.latitude) <= 90) & (abs(self.longitude) <= 360)
        refuse(np.flatnonzero(~on_earth), "is not on the Earth; are lon and lat swapped?")
        refuse(
            np.flatnonzero(self._off_grid(self.longitude, self.latitude)),
            f"is off the {self.cell_longitude_deg:g}° × {self.cell_latitude_deg:g}° grid "
            "of the first cell",
        )
        order, squares = self._sorted_squares
        refuse(order[1:][squares[1:] == squares[:-1]], "is repeated")
