"""A catalog as columns: what statistics, forecasts and charts work on."""

from dataclasses import dataclass, fields, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from jmafeed.domain.coverage import Coverage

Floats = NDArray[np.float64]


@dataclass(frozen=True, slots=True)
class Hypocentres:
    """Located earthquakes in time order, and what the bulletins behind them cover.

    `time_s` counts seconds from 1970-01-01T00:00:00Z. Arrays have no NULL, so an unknown depth or
    magnitude is NaN, which fails every comparison and so passes no cut-off. Outside `coverage`,
    only felt earthquakes are listed.
    """

    time_s: Floats
    latitude: Floats
    longitude: Floats
    depth_km: Floats
    magnitude: Floats
    coverage: tuple[Coverage, ...] = ()

    def __len__(self) -> int:
        return len(self.time_s)

    def where(self, keep: NDArray[np.bool_] | slice) -> Self:
        # Row numbers are found once, which is several times faster than masking each column.
        rows = keep if isinstance(keep, slice) else np.arange(len(self))[keep]
        return replace(
            self,
            time_s=self.time_s[rows],
            latitude=self.latitude[rows],
            longitude=self.longitude[rows],
            depth_km=self.depth_km[rows],
            magnitude=self.magnitude[rows],
        )

    def largest(self) -> Self:
        """The first with the largest magnitude, or none if no magnitude is known."""
        if np.isnan(self.magnitude).all():
            return self.where(slice(0))
        index = int(np.nanargmax(self.magnitude))
        return self.where(slice(index, index + 1))


COLUMNS = tuple(each.name for each in fields(Hypocentres) if each.name != "coverage")
