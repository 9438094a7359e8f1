"""Integrate many power-law kernels over the cells of a rectangle, in time linear in both.

The kernel (1 + r²/s)^-q is a mixture of Gaussians. With their widths taken from one fixed ladder,
each rung is a separable blur of all the points at once: two matrix products.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import sparse
from scipy.special import gammaincc, ndtr

from jmafeed.domain.hypocentres import Floats

RUNG_RATIO = 1.8
RUNGS_KM = 0.8 * RUNG_RATIO ** np.arange(12)
# Points are moved to a lattice this fine, which is about how well they are located.
LATTICE_KM = 2.5
# A rung at least this wide is blurred from a coarser lattice, with so many steps to its width.
COARSE_FROM_KM = 20.0
COARSE_STEPS_PER_WIDTH = 2.0
# A narrower rung is cut off at this many widths, where the wider ones far outweigh it.
REACH_WIDTHS = 4.5
# In depth, a rung is as wide as the location error and this share of its width on the map.
DEPTH_ERROR_KM = 1.5
DEPTH_ASPECT = 0.5
UNKNOWN_DEPTH_WIDTH_KM = 30.0


@dataclass(frozen=True, slots=True)
class Axis:
    """Equal cells along a line."""

    start_km: float
    step_km: float
    size: int

    @property
    def end_km(self) -> float:
        return self.start_km + self.step_km * self.size

    def centres(self) -> Floats:
        return self.start_km + self.step_km * (np.arange(self.size) + 0.5)

    def widened(self, step_km: float, margin_km: float) -> "Axis":
        """Cells of another size that cover these and a margin on each side."""
        size = int((self.end_km - self.start_km + 2 * margin_km) / step_km) + 1
        return Axis(self.start_km - margin_km, step_km, size)

    def gap_km(self, positions: Floats) -> Floats:
        return np.abs(positions - np.clip(positions, self.start_km, self.end_km))

    def nearest(self, positions: Floats) -> NDArray[np.intp]:
        cells = (positions - self.start_km) / self.step_km
        return np.minimum(np.maximum(cells, 0), self.size - 1).astype(np.intp)


class _Lattice:
    """The distinct places that points take along an axis. `place` gives each point's."""

    def __init__(self, axis: Axis, positions: Floats) -> None:
        self._axis, self._parts = axis, int(np.ceil(axis.step_km / LATTICE_KM))
        self._step_km = axis.step_km / self._parts
        nodes = np.floor((positions - axis.start_km) / self._step_km).astype(np.intp)
        taken = np.bincount(nodes - nodes.min()) > 0
        self.place = (np.cumsum(taken) - 1)[nodes - nodes.min()]
        self._nodes = np.flatnonzero(taken) + nodes.min()
        self.size = len(self._nodes)

    def blur(self, width_km: float, copies: int = 1) -> sparse.csr_array:
        """The share of a narrow Gaussian at each place that falls in each cell.

        The matrix is repeated `copies` times along a diagonal.
        """
        reach, size = int(np.ceil(REACH_WIDTHS * width_km / self._axis.step_km)), self._axis.size
        own, part = np.divmod(self._nodes, self._parts)
        edges = self._parts * np.arange(-reach, reach + 2) - np.arange(self._parts)[:, None] - 0.5
        shares = np.diff(ndtr(edges * self._step_km / width_km))[part]
        cells = own[:, None] + np.arange(-reach, reach + 1)
        shares *= (cells >= 0) & (cells < size)
        columns = (size * np.arange(copies)[:, None] + cells.clip(0, size - 1).ravel()).ravel()
        starts = np.arange(0, len(columns) + 1, 2 * reach + 1)
        shape = (copies * self.size, copies * size)
        return sparse.csr_array((np.tile(shares.ravel(), copies), columns, starts), shape)

    def coarse_blur(self, width_km: float) -> tuple[NDArray[np.intp], Floats, Floats]:
        """The blur of a wide Gaussian, each place being shared between two of a coarser lattice.

        The result holds each place's lower one, its share of the upper one, and their blur.
        """
        stride = max(1, int(width_km / COARSE_STEPS_PER_WIDTH / self._step_km))
        lower, beyond = np.divmod(self._nodes, stride)
        nodes = stride * np.arange(lower[0], lower[-1] + 2)
        # The sharing is itself a slight blur.
        narrower_km = np.sqrt(width_km**2 - (stride**2 - 1) * self._step_km**2 / 6)
        return lower - lower[0], beyond / stride, self._shares(nodes, narrower_km)

    def _shares(self, nodes: NDArray[np.intp], width_km: float) -> Floats:
        span = self._parts * self._axis.size
        below = ndtr((np.arange(-nodes[-1], span - nodes[0] + 1) - 0.5) * self._step_km / width_km)
        shares = below[self._parts :] - below[: -self._parts]
        # Vanishing shares would make the products crawl through subnormal numbers.
        shares[shares < 1e-12] = 0
        by_offset = sliding_window_view(shares, span - self._parts + 1)[:, :: self._parts]
        return np.asarray(by_offset[nodes[-1] - nodes])


@dataclass(frozen=True, slots=True)
class Points:
    x_km: Floats
    y_km: Floats
    depth_km: Floats


@dataclass(frozen=True, slots=True)
class Kernels:
    """For each point, an amount to share out as (1 + r²/spread)^-q. `q` may vary too."""

    amounts: Floats
    spread_km2: Floats
    q: float | Floats

    def rungs(self) -> Iterator[Floats]:
        """Each point's amount on each rung. The mixture's variances follow an inverse gamma law."""
        size, sizes_km2 = _classes(self.spread_km2, 0.05)
        tail, tails = _classes(np.atleast_1d(self.q - 1), 0.01)
        between_km2 = RUNGS_KM[:, None, None] ** 2 * RUNG_RATIO
        narrower = gammaincc(tails[:, None], sizes_km2 / (2 * between_km2))
        kind = tail * len(sizes_km2) + size
        for shares in np.diff(narrower, axis=0, prepend=0):
            yield self.amounts * shares.ravel()[kind]


def _classes(positive: Floats, step: float) -> tuple[NDArray[np.intp], Floats]:
    """Values rounded to a relative step: each one's class, and the classes' values."""
    steps = np.rint(np.log(positive) / step).astype(np.intp)
    taken = np.bincount(steps - steps.min()) > 0
    values = np.exp((np.flatnonzero(taken) + steps.min()) * step)
    return (np.cumsum(taken) - 1)[steps - steps.min()], values


@dataclass(frozen=True, slots=True)
class Raster:
    """Maps on it have the shape (depth, y, x)."""

    x: Axis
    y: Axis
    depth_edges_km: tuple[float, ...]

    @property
    def shape(self) -> tuple[int, int, int]:
        return len(self.depth_edges_km) - 1, self.y.size, self.x.size

    def spread(self, points: Points, *kernels: Kernels) -> Floats:
        """The sum of the kernels, for the cost of one. They spill over the sides, not in depth."""
        total = np.zeros(self.shape)
        if not len(points.x_km):
            return total
        across, up = _Lattice(self.x, points.x_km), _Lattice(self.y, points.y_km)
        level, levels_km = self._levels(points.depth_km)
        spots, spot = np.unique(
            (level * up.size + up.place) * across.size + across.place, return_inverse=True
        )
        rows, columns = np.divmod(spots, across.size)
        row_starts = np.searchsorted(rows, np.arange(len(levels_km) * up.size + 1))

        def fine(amounts: Floats, width_km: float) -> Floats:
            shape = (len(levels_km) * up.size, across.size)
            lattice = sparse.csr_array((amounts, columns, row_starts), shape)
            maps = (lattice @ across.blur(width_km)).T @ up.blur(width_km, len(levels_km))
            return np.asarray(maps.T.toarray()).reshape(len(levels_km), self.y.size, -1)

        def coarse(amounts: Floats, width_km: float) -> Floats:
            west, to_east, blur_across = across.coarse_blur(width_km)
            south, to_north, blur_up = up.coarse_blur(width_km)
            level, row = np.divmod(rows, up.size)
            shape = (len(levels_km), len(blur_up), len(blur_across))
            corner = np.ravel_multi_index((level, south[row], west[columns]), shape)
            east, north = to_east[columns], to_north[row]
            corners = corner + np.array([[0], [1], [shape[2]], [shape[2] + 1]])
            shares = np.array([1 - north, north])[:, None] * [1 - east, east]
            lattice = np.bincount(corners.ravel(), (amounts * shares).ravel(), np.prod(shape))
            return np.asarray(blur_up.T @ (lattice.reshape(shape) @ blur_across))

        for width_km, *amounts in zip(RUNGS_KM, *(each.rungs() for each in kernels), strict=True):
            blurred = fine if width_km < COARSE_FROM_KM else coarse
            maps = blurred(np.asarray(np.bincount(spot, sum(amounts)), float), width_km)
            if self.shape[0] > 1:
                maps = np.tensordot(self._depth_shares(levels_km, width_km), maps, (0, 0))
            total += maps
        return total

    def _levels(self, depth_km: Floats) -> tuple[NDArray[np.intp], Floats]:
        """Each point's level, and the levels' depths. Unknown depths share a level of NaN."""
        if self.shape[0] == 1:
            return np.zeros(len(depth_km), dtype=np.intp), np.zeros(1)
        within = np.clip(depth_km, self.depth_edges_km[0], self.depth_edges_km[-1] - 1e-6)
        levels_km, level = np.unique((within // LATTICE_KM + 0.5) * LATTICE_KM, return_inverse=True)
        return level, levels_km

    def _depth_shares(self, levels_km: Floats, width_km: float) -> Floats:
        unknown = np.isnan(levels_km)[:, None]
        centre = np.where(unknown, UNKNOWN_DEPTH_WIDTH_KM, levels_km[:, None])
        error = np.where(unknown, UNKNOWN_DEPTH_WIDTH_KM, DEPTH_ERROR_KM)
        edges = np.array(self.depth_edges_km)
        shares = np.diff(ndtr((edges - centre) / np.hypot(error, DEPTH_ASPECT * width_km)))
        return np.asarray(shares / shares.sum(axis=1, keepdims=True))
