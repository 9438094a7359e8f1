"""Binning that is exact on edges, and the magnitude bins of a forecast."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.grid.schedule import LAST_MAGNITUDE

Indexes = NDArray[np.int64]

OUTSIDE = -1

# A share of one bin. It is far above the rounding error of a double (35.1 / 0.1 comes out just
# under 351) and far below the precision of any catalog, so a value on an edge stays on it.
EDGE_TOLERANCE = 1e-8


def bin_numbers(values: Floats, first_edge: float, width: float) -> Floats:
    """Which bin holds each value, where a bin owns its lower edge. NaN stays NaN."""
    return np.floor((values - first_edge) / width + EDGE_TOLERANCE)


@dataclass(frozen=True, slots=True)
class MagnitudeBins:
    """Bins named by their centres: with `first` 4.0, the first bin is 3.95 <= M < 4.05."""

    first: float
    count: int
    width: float = 0.1
    last_open: bool = True

    @classmethod
    def upwards_from(cls, first: float) -> Self:
        """CSEP-Japan's bins: tenths, the last of them open."""
        return cls(first, round((LAST_MAGNITUDE - first) * 10) + 1)

    def __len__(self) -> int:
        return self.count

    def __str__(self) -> str:
        last = "open" if self.last_open else "closed"
        return (
            f"{self.count} magnitude bins of {self.width:g} from M{self.first:g}, the last {last}"
        )

    @property
    def centres(self) -> Floats:
        return np.round(self.first + self.width * np.arange(self.count, dtype=np.float64), 9)

    @property
    def lower_edge(self) -> float:
        return round(self.first - self.width / 2, 9)

    def locate(self, magnitude: Floats) -> Indexes:
        """Each magnitude's bin, or OUTSIDE."""
        number = bin_numbers(magnitude, self.lower_edge, self.width)
        if self.last_open:
            number = np.minimum(number, self.count - 1)
        return np.where((number >= 0) & (number < self.count), number, OUTSIDE).astype(np.int64)

    def gutenberg_richter(self, b_value: float, min_magnitude: float) -> Floats:
        """The share of each bin among earthquakes listed as `min_magnitude` or more.

        Catalog magnitudes are rounded like the bins' names, so centre is set against centre.

        >>> round(float(MagnitudeBins(4.0, 51).gutenberg_richter(0.9, 2.5).sum()), 5)
        0.04467
        """
        steps = self.first - min_magnitude + self.width * np.arange(self.count + 1)
        at_least = 10.0 ** (-b_value * steps)
        if self.last_open:
            at_least[-1] = 0.0
        return -np.diff(at_least)
