"""Sums over the surroundings of many places at once, on a coarse grid."""

import numpy as np
from numpy.typing import NDArray
from scipy.ndimage import correlate1d

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.models.etas.raster import Raster

SQUARE_KM = 20.0


class Squares:
    """Squares over a raster and a rim around it. Places beyond the rim count as on it."""

    def __init__(self, raster: Raster) -> None:
        self._x, self._y = raster.x.widened(SQUARE_KM, 60), raster.y.widened(SQUARE_KM, 60)

    def of(self, x_km: Floats, y_km: Floats) -> NDArray[np.intp]:
        return self._y.nearest(y_km) * self._x.size + self._x.nearest(x_km)

    def sums(self, square: NDArray[np.intp], amounts: Floats) -> Floats:
        return np.bincount(square, amounts, self._y.size * self._x.size).astype(np.float64)

    def around(self, sums: Floats, width_km: float) -> Floats:
        """Each square's sum plus those of its neighbours, weighted by a Gaussian of this width."""
        reach = int(3 * width_km / SQUARE_KM) + 1
        weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) * SQUARE_KM / width_km) ** 2)
        grid = sums.reshape(self._y.size, self._x.size)
        for axis in (0, 1):
            grid = correlate1d(grid, weights, axis, mode="constant")
        return grid.ravel()
