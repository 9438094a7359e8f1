"""The earthquakes that a forecast is tested on."""

from dataclasses import dataclass

import numpy as np

from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.forecast.grid.bins import OUTSIDE, Indexes
from jmafeed.forecast.grid.rounds import Round


@dataclass(frozen=True, slots=True, eq=False)
class Observed:
    """A round's earthquakes in time order, each with its cell and its magnitude bin."""

    earthquakes: Hypocentres
    cell: Indexes
    magnitude_bin: Indexes

    def __len__(self) -> int:
        return len(self.cell)


def observe(catalog: Hypocentres, round: Round) -> Observed:
    edges = [time.timestamp() for time in round.window]
    return in_bins_of(round, catalog.where(slice(*np.searchsorted(catalog.time_s, edges))))


def in_bins_of(round: Round, catalog: Hypocentres) -> Observed:
    """The earthquakes in the round's cells and magnitudes, whenever they occurred."""
    cell, magnitude_bin = round.region.locate(catalog), round.magnitudes.locate(catalog.magnitude)
    inside = (cell != OUTSIDE) & (magnitude_bin != OUTSIDE)
    return Observed(catalog.where(inside), cell[inside], magnitude_bin[inside])
