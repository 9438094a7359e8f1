"""From the cells that a forecast file lists, in whatever order, to a checked forecast."""

import math
from array import array
from collections.abc import Mapping
from datetime import UTC, datetime
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from jmafeed.domain.printable import printable
from jmafeed.files.text import TextError, to_number
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.grid.bins import MagnitudeBins
from jmafeed.forecast.grid.gridded import Dense, GriddedForecast
from jmafeed.forecast.grid.region import ForecastRegion, MisplacedNode
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import Window

# Ten times Kanto in 3D, and 240 MB as doubles.
MAX_BINS = 30_000_000
MAX_CELLS = 7_000_000
MAX_MAGNITUDE_BINS = 1000

APPROXIMATE = " (approximate outline)"
UNNAMED_REGION = "custom"


class ListedCell(NamedTuple):
    line: int
    longitude: float
    latitude: float
    top_km: float
    bottom_km: float
    tested: bool


class ForecastHeader(NamedTuple):
    model: str
    region_label: str
    window: Window
    cell_longitude_deg: float
    cell_latitude_deg: float
    magnitudes: MagnitudeBins
    version: str = ""
    author: str = ""
    issued_at: datetime | None = None


class CellCollector:
    """Collects cells. Every cell must have a rate for the same magnitudes as the first."""

    def __init__(self) -> None:
        self.magnitudes: list[float] = []
        self._cells = array("d")
        self._rates = array("d")

    def add(self, cell: ListedCell, rates: Mapping[float, float]) -> None:
        if not self._cells:
            self.magnitudes = sorted(rates)
        if not rates or len(rates) != len(self.magnitudes):
            raise self._mismatch(cell, rates)
        try:
            self._rates.extend([rates[magnitude] for magnitude in self.magnitudes])
        except KeyError:
            raise self._mismatch(cell, rates) from None
        self._cells.extend(cell)
        if len(self._rates) > MAX_BINS or len(self._cells) > MAX_CELLS * len(cell):
            raise ForecastError(f"line {cell.line}: over {MAX_BINS:,} bins or {MAX_CELLS:,} cells")

    def bins(self, shift: float, width: float, last_open: bool) -> MagnitudeBins:
        """The listed magnitudes as bins, whose centres lie `shift` above them."""
        if not self.magnitudes:
            raise ForecastError("the file lists no cells")
        first = self.magnitudes[0]
        if not (0.001 <= width <= 20 and abs(first) <= 20):
            raise ForecastError(f"magnitude bins of {width:g} from M{first:g} make no sense")
        for lower, upper in pairwise(self.magnitudes):
            if abs(upper - lower - width) > width / 100:
                raise ForecastError(
                    f"line {self._cells[0]:.0f}: the cell goes from M{lower:g} to M{upper:g}, but "
                    f"bins are {width:g} wide; is a rate missing?"
                )
        return MagnitudeBins(round(first + shift, 6), len(self.magnitudes), width, last_open)

    def forecast(self, header: ForecastHeader) -> GriddedForecast:
        if header.window.end <= header.window.start:
            raise ForecastError(f"the forecast does not end after it starts ({header.window})")
        line, longitude, latitude, top, bottom, tested = np.array(self._cells).reshape(-1, 6).T
        edges = np.unique(np.concatenate([top, bottom]))
        layer = edges.searchsorted(top)
        if (odd := edges.searchsorted(bottom) != layer + 1).any():
            at = odd.argmax()
            raise ForecastError(
                f"line {line[at]:.0f}: the layer from {top[at]:g} to {bottom[at]:g} km is empty, "
                "upside down or overlaps another"
            )

        # Nodes keep the order of their first mention.
        _, first, group = np.unique(
            longitude + 1j * latitude, return_index=True, return_inverse=True
        )
        node, first = first.argsort().argsort()[group], np.sort(first)
        cells, cell = (len(edges) - 1) * len(first), layer * len(first) + node
        if cells * len(self.magnitudes) > MAX_BINS or cells > MAX_CELLS:
            raise ForecastError(f"the layers together span more than {MAX_BINS:,} bins")
        order = cell.argsort(kind="stable")
        if (again := cell[order][1:] == cell[order][:-1]).any():
            earlier, at = order[again.argmax() :][:2]
            raise ForecastError(
                f"line {line[at]:.0f}: the cell at lon {longitude[at]:g}, lat {latitude[at]:g} "
                f"is repeated from line {line[earlier]:.0f}"
            )

        values = np.zeros((cells, len(self.magnitudes)))
        values[cell] = np.frombuffer(self._rates).reshape(len(cell), -1)
        masked = np.ones(cells, dtype=np.bool_)
        masked[cell] = tested == 0
        values[masked] = 0
        try:
            region = ForecastRegion(
                header.region_label.removesuffix(APPROXIMATE),
                longitude[first],
                latitude[first],
                header.cell_longitude_deg,
                header.cell_latitude_deg,
                tuple(edges.tolist()),
                header.region_label.endswith(APPROXIMATE),
                tuple(np.flatnonzero(masked).tolist()),
            )
        except MisplacedNode as error:
            raise ForecastError(f"line {line[first[error.index]]:.0f}: {error}") from None
        round = Round(region, header.window, header.magnitudes)
        return GriddedForecast(
            header.model, round, Dense(values), {}, header.version, header.author, header.issued_at
        )

    def _mismatch(self, cell: ListedCell, rates: Mapping[float, float]) -> ForecastError:
        def place(cell: ListedCell) -> str:
            return (
                f"line {cell.line:.0f}: the cell at lon {cell.longitude:g}, lat {cell.latitude:g}"
            )

        if not rates:
            return ForecastError(f"{place(cell)} has no rates")
        if missing := set(self.magnitudes) - rates.keys():
            return ForecastError(f"{place(cell)} is missing the rate of bin {min(missing):g}")
        extra = min(rates.keys() - set(self.magnitudes))
        first = ListedCell._make(self._cells[: len(cell)])
        return ForecastError(
            f"{place(first)} is missing the rate of bin {extra:g}, which line {cell.line} has"
        )


def add_rate(
    rates: dict[float, float], magnitude: float, text: str, cell: ListedCell, line: int
) -> None:
    """Add one bin to a cell's `rates`, or say what is wrong with it."""
    try:
        rate = number(text)
    except TextError:
        fault = f"is not a number ({text.strip()[:40]!r})" if text.strip() else "is missing"
    else:
        if rate >= 0 and magnitude not in rates and len(rates) < MAX_MAGNITUDE_BINS:
            rates[magnitude] = rate
            return
        if rate < 0:
            fault = f"is negative ({rate:g})"
        else:
            fault = "is repeated" if magnitude in rates else f"is over {MAX_MAGNITUDE_BINS} bins"
    raise ForecastError(
        f"line {line}: the rate of bin {magnitude:g} in the cell at lon {cell.longitude:g}, "
        f"lat {cell.latitude:g} {fault}"
    )


def number(text: str) -> float:
    """`to_number`, quick for the usual spelling, and also with Fortran's 1.0D-04."""
    try:
        if math.isfinite(value := float(text)) and "_" not in text:
            return value
    except ValueError:
        pass
    try:
        return to_number(text.upper().replace("D", "E"))
    except TextError:
        return to_number(text)


def instant(text: str) -> datetime:
    """An ISO 8601 time, which is UTC unless it says otherwise."""
    try:
        time = datetime.fromisoformat(text.strip().upper().replace("/", "-"))
        return time.replace(tzinfo=time.tzinfo or UTC).astimezone(UTC)
    except (ValueError, OverflowError):
        raise TextError(f"{text.strip()[:40]!r} is not a time like 2024-02-01T00:00:00Z") from None


def stamp(time: datetime) -> str:
    return time.astimezone(UTC).isoformat().replace("+00:00", "Z")


def short_name(text: str) -> str:
    """A name from outside, on one line and short enough for a table."""
    return printable(text)[:100]
