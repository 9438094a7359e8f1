"""The gridded ASCII format that pyCSEP reads: one row for each bin, magnitudes running fastest.

    west east south north top_km bottom_km lower_magnitude upper_magnitude rate flag

The format has no header. What else is known goes in `# key: value` lines, which pyCSEP passes over.
"""

import re
from collections.abc import Iterable, Iterator

from jmafeed.files.text import BLANKS, SPREADSHEET_ERROR, TextError, is_number, split
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.formats.cells import (
    UNNAMED_REGION,
    CellCollector,
    ForecastHeader,
    ListedCell,
    add_rate,
    instant,
    number,
    short_name,
    stamp,
)
from jmafeed.forecast.grid.gridded import GriddedForecast
from jmafeed.forecast.grid.region import NODE_TOLERANCE
from jmafeed.forecast.grid.schedule import Window

NOTE = re.compile(r"\W*# (model|region|start|end|last bin): ([^,;\t\"]*)")
REGION_LABEL = re.compile(r"[\w.]{1,40}( \(approximate outline\))?")
# The upper edge that CSEP's own files give an open last bin.
OPEN_EDGE = 10.0
COLUMNS = "lon_0 lon_1 lat_0 lat_1 depth_0 depth_1 mag_0 mag_1 rate flag"


def write_ascii(forecast: GriddedForecast) -> Iterator[str]:
    region, magnitudes = forecast.region, forecast.magnitudes
    yield (
        f"# model: {forecast.model}\n# region: {region.label}\n"
        f"# start: {stamp(forecast.window.start)}\n# end: {stamp(forecast.window.end)}\n"
        f"# last bin: {'open' if magnitudes.last_open else 'closed'}\n"
    )
    edges = [_edges(centre, magnitudes.width) for centre in magnitudes.centres.tolist()]
    if magnitudes.last_open:
        lower = round(magnitudes.centres[-1].item() - magnitudes.width / 2, 9)
        edges[-1] = f"{lower}\t{max(OPEN_EDGE, lower + magnitudes.width)}"
    template = "".join(f"{{0}}\t{each}\t%.8e\t{{1}}\n" for each in edges)
    squares = [
        f"{_edges(east, region.cell_longitude_deg)}\t{_edges(north, region.cell_latitude_deg)}"
        for east, north in zip(region.longitude.tolist(), region.latitude.tolist(), strict=True)
    ]
    masked, rows = set(region.masked), enumerate(forecast.rows())
    for top, bottom in region.depth_ranges_km:
        for square, (cell, rates) in zip(squares, rows, strict=False):
            yield template.format(f"{square}\t{top}\t{bottom}", int(cell not in masked)) % rates


def read_ascii(
    lines: Iterable[str], separator: str, default_model: str, window: Window | None
) -> GriddedForecast:
    """`window` is used when the file does not state one."""
    notes: dict[str, str] = {}
    listing = CellCollector()
    cell, place, size, bin_width = None, None, None, 0.0
    rates: dict[float, float] = {}
    for line, row in _rows(lines, separator, notes):
        try:
            if cell is None or row[:6] + row[9:] != place:
                place, edges = row[:6] + row[9:], [number(text) for text in row[:6]]
                tested = len(row) == 9 or number(row[9]) != 0
                found, size = cell_from_edges(line, edges, tested, size)
                if cell is None:
                    cell, bin_width = found, number(row[7]) - number(row[6])
                elif found[1:] != cell[1:]:
                    listing.add(cell, rates)
                    cell, rates = found, {}
            add_rate(rates, number(row[6]), row[8], cell, line)
        except TextError as error:
            raise ForecastError(f"line {line}: {error}") from None
    if cell is None or size is None:
        raise ForecastError(f"this is neither ForecastML nor rows of `{COLUMNS}`")
    listing.add(cell, rates)

    last_open = notes.get("last bin") != "closed"
    if len(listing.magnitudes) > 1:
        bin_width = listing.magnitudes[1] - listing.magnitudes[0]
    elif last_open:
        bin_width = 0.1  # a single open bin has only a lower edge
    bins = listing.bins(bin_width / 2, round(bin_width, 5), last_open)
    if "start" in notes and "end" in notes:
        window = Window(instant(notes["start"]), instant(notes["end"]))
    if window is None:
        raise ForecastError("gridded ASCII states no dates; give them with --start and --end")
    label = notes.get("region", "")
    label = label if REGION_LABEL.fullmatch(label) else UNNAMED_REGION
    return listing.forecast(
        ForecastHeader(notes.get("model") or default_model, label, window, *size, bins)
    )


def _rows(
    lines: Iterable[str], separator: str, notes: dict[str, str]
) -> Iterator[tuple[int, list[str]]]:
    """The data rows with their line numbers. Titles above them are passed over."""
    width = None
    for line, text in enumerate(lines, 1):
        if "#" in text and not SPREADSHEET_ERROR.match(text.lstrip(' \t"')):
            if note := NOTE.match(text):
                notes[note[1]] = short_name(note[2])
            text = text.partition("#")[0].rstrip('"')
        row = text.split() if separator == BLANKS else split(text, separator)
        while row and not row[-1]:
            row.pop()
        if not row or (width is None and sum(map(is_number, row)) < 5):
            continue
        width = width or len(row)
        if len(row) != width or width not in (9, 10):
            raise ForecastError(f"line {line}: {len(row)} columns do not match `{COLUMNS}`")
        yield line, row


def cell_from_edges(
    line: int, edges: list[float], tested: bool, size: tuple[float, float] | None
) -> tuple[ListedCell, tuple[float, float]]:
    """A cell and its size in degrees, which must be the `size` of any cell before it."""
    west, east, south, north, top, bottom = edges
    own = round((east - west) % 360, 4), round(north - south, 4)
    size = size or own
    if any(abs(a - b) > NODE_TOLERANCE * abs(b) for a, b in zip(own, size, strict=True)):
        raise ForecastError(
            f"line {line}: a cell of {own[0]:g}° × {own[1]:g}° among cells of "
            f"{size[0]:g}° × {size[1]:g}°"
        )
    centre = round(west + size[0] / 2, 6), round(south + size[1] / 2, 6)
    return ListedCell(line, *centre, top, bottom, tested), size


def _edges(centre: float, width: float) -> str:
    return f"{round(centre - width / 2, 9)}\t{round(centre + width / 2, 9)}"
