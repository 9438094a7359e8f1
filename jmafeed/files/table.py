"""A small table as people save it, read whole: its header and its rows, without its titles."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from jmafeed.files.text import (
    BLANKS,
    SPREADSHEET_ERROR,
    TextError,
    are_units,
    column_key,
    decode,
    find_separator,
    is_number,
    plain,
    split,
    to_number,
)

MAX_TABLE_CHARACTERS = 1 << 26
MAX_TABLE_LINES = 1 << 20  # as many as a spreadsheet has
# Cells, not bytes, decide a table's memory. This allows the longest table of weights.
MAX_TABLE_CELLS = 5 * MAX_TABLE_LINES
# How people and programs fill a cell that has no value, in lower case.
NO_VALUE = ("", "-", "na", "n/a", "#n/a", "nan", "null", "none")


class Row(NamedTuple):
    number: int  # of the line in its file, from 1
    cells: list[str]


@dataclass(frozen=True, slots=True)
class Table:
    """A small delimited file. `header` holds `column_key`s, and is empty if the file has none."""

    name: str
    header: tuple[str, ...]
    rows: tuple[Row, ...]
    titles: tuple[str, ...]  # the header as it is written

    def column(self, *titles: str) -> int | None:
        """The position of the first of these titles that the header has."""
        keys = (column_key(title) for title in titles)
        return next((self.header.index(key) for key in keys if key in self.header), None)

    def text(self, row: Row, column: int) -> str:
        if column >= len(row.cells):
            raise TextError(f"{self.name} line {row.number}: column {column + 1} is missing")
        return row.cells[column]

    def number(self, row: Row, column: int) -> float:
        cell = self.text(row, column)
        try:
            return to_number(cell)
        except TextError as error:
            where = f"{self.name} line {row.number}"
            raise TextError(f"{where}: {error} (column {column + 1})") from None


def read_table(raw: bytes, name: str, most: int = MAX_TABLE_CHARACTERS) -> Table:
    """Read a table that has a column of numbers, passing over titles, comments and empty rows.

    It is read whole, so it may unpack to `most` characters.
    """
    try:
        lines = decode(raw, most).rstrip("\x1a\n").split("\n", MAX_TABLE_LINES)
        if len(lines) > MAX_TABLE_LINES:
            raise TextError(f"a table may have {MAX_TABLE_LINES:,} lines, and this has more")
        separator = find_separator(lines[:1000])
        rows = list(_filled_rows(lines, separator))
    except TextError as error:
        raise TextError(f"{name}: {error}") from None
    body = [row for row in rows if not _is_comment(row.cells[0])]
    start = _first_data_line(body) or len(lines) + 1
    above = [row.cells for row in rows if row.number < start]
    header = max(reversed(above), key=lambda cells: sum(map(bool, cells)), default=[])
    data = tuple(row for row in body if row.number >= start)
    # A title cut at its blanks can be wider than the header, which is as wide as the data.
    for cells in above if data else ():
        cells = cells[1:] if cells[0] == "#" else cells
        if len(cells) == len(data[0].cells) and sum(map(bool, cells)) > 1 and not are_units(cells):
            header = cells
    return Table(name, tuple(map(column_key, header)), data, tuple(header))


def _filled_rows(lines: Sequence[str], separator: str) -> Iterator[Row]:
    count = 0
    for number, line in enumerate(lines, 1):
        cells = split(line, separator if separator in line else BLANKS)
        if any(cells):
            if (count := count + len(cells)) > MAX_TABLE_CELLS:
                raise TextError(f"a table may have {MAX_TABLE_CELLS:,} cells, and this has more")
            yield Row(number, cells)


def _is_comment(first_cell: str) -> bool:
    return first_cell.startswith("#") and not SPREADSHEET_ERROR.match(first_cell)


def _first_data_line(rows: Sequence[Row]) -> int | None:
    """The first row shaped like the rest. One with a typo counts, so that it gets its error."""
    shapes = [
        (len(row.cells), tuple(i for i, cell in enumerate(row.cells) if is_number(cell)))
        for row in rows[:200]
    ]
    usual = Counter(shape for shape in reversed(shapes) if shape[1]).most_common(1)
    for width, numeric in (shape for shape, _ in usual):
        for index, (count, found) in enumerate(shapes):
            if numeric[0] in found or (count == width and set(found) & set(numeric)):
                model = rows[shapes.index((width, numeric))].cells
                while index and _lacks_its_numbers(rows[index - 1].cells, model, rows[: index - 1]):
                    index -= 1
                return rows[index].number
    return None


def _lacks_its_numbers(cells: Sequence[str], model: Sequence[str], above: Sequence[Row]) -> bool:
    """Whether a row above the first numbers is data like `model`, and no title, header or units."""
    pairs = [(plain(cell), plain(usual)) for cell, usual in zip(cells, model, strict=False)]
    patterns = [(_pattern(cell), _pattern(usual)) for cell, usual in pairs if not is_number(usual)]
    if any("0" in own and own == usual for own, usual in patterns):
        return True  # it has a date or a code like the others
    if len(cells) != len(model) or are_units(cells):
        return False
    values = [cell for cell, usual in pairs if is_number(usual)]
    is_below_header = any(len(row.cells) == len(model) and all(row.cells[:2]) for row in above)
    return (all(values) or is_below_header) and all(
        each.casefold() in NO_VALUE or SPREADSHEET_ERROR.match(each) or re.match(r"[+-]?\d", each)
        for each in values
    )


def _pattern(cell: str) -> str:
    return re.sub(r"\d+", "0", cell)
