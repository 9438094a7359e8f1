"""floatCSEP's gridded CSV: one row for each cell, and one column for each magnitude bin.

    lon_min, lon_max, lat_min, lat_max, depth_min, depth_max, 4.0, 4.1, ..., mask

A bin's title is its lower edge, and the last bin is open. `mask` is optional, and 0 if masked.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from jmafeed.files.text import SPREADSHEET_ERROR, TextError, are_units, column_key, is_number, split
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.formats.cells import (
    UNNAMED_REGION,
    CellCollector,
    ForecastHeader,
    add_rate,
    number,
)
from jmafeed.forecast.formats.gridded_ascii import cell_from_edges
from jmafeed.forecast.grid.gridded import GriddedForecast
from jmafeed.forecast.grid.schedule import Window

EDGES = ("lon_min", "lon_max", "lat_min", "lat_max", "depth_min", "depth_max")
# The titles that give away the other kinds of forecast which floatCSEP takes as CSV.
_OTHER_KINDS = {
    "catalogid": "a catalog-based forecast (simulated catalogs)",
    "tile": "a forecast on a quadtree grid",
}


class CsvColumns(NamedTuple):
    """The header's line and width, and the position of each column in a row."""

    line: int
    width: int
    edges: list[int]
    mask: int | None
    bins: list[tuple[float, int]]  # each one's lower edge and position


def find_columns(lines: Sequence[str], separator: str) -> CsvColumns | None:
    """The header among a file's first lines, if it is this format's. Refuses the other kinds."""
    for line, text in enumerate(lines, 1):
        titles = _cells(text.lstrip("# "), separator)
        keys = [column_key(title) for title in titles]
        if len(keys) > 3 and (kind := next(filter(None, map(_OTHER_KINDS.get, keys)), None)):
            raise ForecastError(
                f"this is {kind}, which jmafeed does not read: it tests the expected numbers in "
                "equal cells, as ForecastML, gridded ASCII or gridded CSV"
            )
        bins = [(number(title), at) for at, title in enumerate(titles) if is_number(title)]
        if bins and "lonmin" in keys:
            for title in EDGES:
                if keys.count(column_key(title)) != 1:
                    raise ForecastError(f"line {line}: the header must name {title} once")
            edges = [keys.index(column_key(title)) for title in EDGES]
            mask = keys.index("mask") if "mask" in keys else None
            # Passing over a mistyped title at either end of the bins would lose its rates.
            for title in titles:
                if title[:1].isdigit() and not is_number(title):
                    raise ForecastError(f"line {line}: {title[:40]!r} is not a magnitude")
            return CsvColumns(line, len(titles), edges, mask, bins)
    return None


def read_csv(
    lines: Iterable[str], separator: str, columns: CsvColumns, model: str, window: Window | None
) -> GriddedForecast:
    """The forecast in the rows below the header. The format states no window."""
    if window is None:
        raise ForecastError("gridded CSV states no dates; give them with --start and --end")
    listing, size = CellCollector(), None
    for line, row in _rows(lines, separator, columns):
        try:
            edges = [number(row[at]) for at in columns.edges]
            tested = columns.mask is None or _is_tested(row[columns.mask])
        except TextError as error:
            raise ForecastError(f"line {line}: {error}") from None
        cell, size = cell_from_edges(line, edges, tested, size)
        rates: dict[float, float] = {}
        for magnitude, at in columns.bins:
            add_rate(rates, magnitude, row[at], cell, line)
        listing.add(cell, rates)
    if size is None:
        raise ForecastError("the file lists no cells")
    lowest = listing.magnitudes[:2]
    width = lowest[1] - lowest[0] if lowest[1:] else 0.1  # a single open bin has only a lower edge
    bins = listing.bins(width / 2, round(width, 5), last_open=True)
    return listing.forecast(ForecastHeader(model, UNNAMED_REGION, window, *size, bins))


def _rows(
    lines: Iterable[str], separator: str, columns: CsvColumns
) -> Iterator[tuple[int, list[str]]]:
    """The rows below the header with their line numbers, but for blanks, comments and units."""
    for line, text in enumerate(lines, 1):
        if line <= columns.line or not (row := _cells(text, separator)):
            continue
        if row[0].startswith("#") and not SPREADSHEET_ERROR.match(row[0]):
            continue
        if line == columns.line + 1 and are_units(row):
            continue
        if len(row) != columns.width:
            raise ForecastError(
                f"line {line} has {len(row)} columns, and the header has {columns.width}"
            )
        yield line, row


def _cells(text: str, separator: str) -> list[str]:
    cells = split(text, separator)
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _is_tested(mask: str) -> bool:
    word = mask.casefold()
    return word == "true" if word in ("true", "false") else number(mask) != 0
