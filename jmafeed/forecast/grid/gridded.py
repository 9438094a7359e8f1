"""A gridded forecast: the expected number of earthquakes in each cell and magnitude bin."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any, Self

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.grid.bins import Indexes, MagnitudeBins
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import Window

Parameters = dict[str, Any]  # must survive JSON

# More earthquakes than any catalog holds: rates that add up to this are in some other unit.
MAX_EXPECTED = 1e8


@dataclass(frozen=True, slots=True, eq=False)
class Factored:
    """The same magnitude distribution everywhere: a bin's rate is `cells[c] * shares[m]`.

    `shares` need not sum to one, so `cells` may count from a lower magnitude than the first bin.
    """

    cells: Floats
    shares: Floats

    @property
    def shape(self) -> tuple[int, ...]:
        return self.cells.shape + self.shares.shape

    def arrays(self) -> tuple[Floats, ...]:
        return self.cells, self.shares

    def total(self) -> float:
        return float(self.cells.sum()) * float(self.shares.sum())

    def by_cell(self) -> Floats:
        return self.cells * float(self.shares.sum())

    def by_magnitude(self) -> Floats:
        return self.shares * float(self.cells.sum())

    def at(self, cell: Indexes, magnitude_bin: Indexes) -> Floats:
        return self.cells[cell] * self.shares[magnitude_bin]

    def table(self, cells: slice = slice(None)) -> Floats:
        return np.outer(self.cells[cells], self.shares)

    def times(self, factor: float | Floats) -> Self:
        """Scaled by one number, or by one for each cell."""
        return replace(self, cells=self.cells * factor)


@dataclass(frozen=True, slots=True, eq=False)
class Dense:
    """A rate for every bin: one row for each cell, one column for each magnitude."""

    values: Floats

    @property
    def shape(self) -> tuple[int, ...]:
        return self.values.shape

    def arrays(self) -> tuple[Floats, ...]:
        return (self.values,)

    def total(self) -> float:
        return float(self.values.sum())

    def by_cell(self) -> Floats:
        return np.asarray(self.values.sum(axis=1))

    def by_magnitude(self) -> Floats:
        return np.asarray(self.values.sum(axis=0))

    def at(self, cell: Indexes, magnitude_bin: Indexes) -> Floats:
        return self.values[cell, magnitude_bin]

    def table(self, cells: slice = slice(None)) -> Floats:
        return self.values[cells]

    def times(self, factor: float | Floats) -> Self:
        """Scaled by one number, or by one for each cell."""
        return replace(self, values=self.values * np.reshape(factor, (-1, 1)))


@dataclass(frozen=True, slots=True, eq=False)
class Summed:
    """A sum of a few terms like `Factored`: `cells` and `shares` have one row for each term.

    It holds a forecast whose magnitudes differ between a few zones in far less than a table.
    """

    cells: Floats
    shares: Floats

    @property
    def shape(self) -> tuple[int, ...]:
        return self.cells.shape[1:] + self.shares.shape[1:]

    def arrays(self) -> tuple[Floats, ...]:
        return self.cells, self.shares

    def total(self) -> float:
        return float(self.cells.sum(axis=1) @ self.shares.sum(axis=1))

    def by_cell(self) -> Floats:
        return np.asarray(self.shares.sum(axis=1) @ self.cells)

    def by_magnitude(self) -> Floats:
        return np.asarray(self.cells.sum(axis=1) @ self.shares)

    def at(self, cell: Indexes, magnitude_bin: Indexes) -> Floats:
        return np.asarray((self.cells[:, cell] * self.shares[:, magnitude_bin]).sum(axis=0))

    def table(self, cells: slice = slice(None)) -> Floats:
        return self.cells[:, cells].T @ self.shares

    def times(self, factor: float | Floats) -> Self:
        """Scaled by one number, or by one for each cell."""
        return replace(self, cells=self.cells * factor)


Rates = Factored | Summed | Dense


@dataclass(frozen=True, slots=True, eq=False)
class GriddedForecast:
    """One model's forecast of one round.

    Rates are expected numbers over the whole window, not per day. `expected` is their total,
    `rates.table()` has a row for each cell and a column for each magnitude bin, and
    `rates.by_cell()` and `rates.by_magnitude()` are its sums.
    """

    model: str
    round: Round
    rates: Rates
    parameters: Parameters = field(default_factory=dict)
    version: str = ""
    author: str = ""
    issued_at: datetime | None = None

    def __post_init__(self) -> None:
        wanted = (len(self.region), len(self.magnitudes))
        if self.rates.shape != wanted:
            raise ForecastError(
                f"{self.model!r} gave rates of shape {self.rates.shape}; the round needs {wanted}"
            )
        with np.errstate(over="ignore"):
            if not all(a.min() >= 0 and np.isfinite(a.sum()) for a in self.rates.arrays()):
                raise ForecastError(f"{self.model!r} gave a negative, infinite or missing rate")
        if self.expected > MAX_EXPECTED:
            raise ForecastError(
                f"{self.model!r} expects {self.expected:.3g} earthquakes; "
                "rates must be expected numbers in the window"
            )

    def __repr__(self) -> str:
        return f"<GriddedForecast: {self}>"

    def __str__(self) -> str:
        return (
            f"{self.model} expects {self.expected:.4g} earthquakes of M{self.magnitudes.first:.1f} "
            f"and above in {self.region.label}, {self.window}"
        )

    @property
    def region(self) -> ForecastRegion:
        return self.round.region

    @property
    def window(self) -> Window:
        return self.round.window

    @property
    def magnitudes(self) -> MagnitudeBins:
        return self.round.magnitudes

    @property
    def expected(self) -> float:
        return self.rates.total()

    def rows(self) -> Iterator[tuple[float, ...]]:
        """Each cell's rates by magnitude, without ever holding the whole table."""
        for first in range(0, len(self.region), 1000):
            yield from map(tuple, self.rates.table(slice(first, first + 1000)).tolist())

    def scaled(self, factor: float | Floats) -> Self:
        return replace(self, rates=self.rates.times(factor))
