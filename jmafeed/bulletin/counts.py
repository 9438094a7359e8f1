"""A file of the numbers of earthquakes that a station counted in each hour, day or other step."""

import re
from datetime import datetime, tzinfo
from itertools import pairwise
from typing import NamedTuple

from jmafeed.bulletin.errors import BadLineError
from jmafeed.bulletin.formats import times
from jmafeed.bulletin.options import ZONE_IN_TITLE, DateOrder, zone_in_titles
from jmafeed.errors import JmafeedError
from jmafeed.files.table import Row, Table, read_table
from jmafeed.files.text import column_key, plain

MAX_FILE_BYTES = 16 << 20  # fifty years of hours
_TIME_TITLES = ("date", "datetime", "day", "time", "start", "日付", "年月日", "日時", "時刻")
_COUNT_TITLES = ("count", "counts", "n", "number", "earthquakes", "events", "回数", "地震回数")
# To some, "1,234" is a thousand and more. No count has three decimals.
_GROUPED = re.compile(r"[1-9]\d{0,2}([,. '])\d{3}(?:\1\d{3})*")
_DAY_S = 86_400
_MAX_COUNT = 10**9


class CountsError(JmafeedError):
    """A file that cannot be read as times and counts."""


class Counts(NamedTuple):
    """Each count is for the `step_s` from its start. Starts are sorted."""

    starts: list[datetime]
    counts: list[int]
    step_s: float


def read_counts(raw: bytes, name: str, zone: tzinfo) -> Counts:
    """Read a table of times and counts. `zone` is for times if neither they nor a title say."""
    if len(raw) > MAX_FILE_BYTES:
        raise CountsError(
            f"{name} is larger than the {MAX_FILE_BYTES >> 20} MiB allowed for counts"
        )
    table = read_table(raw, name, MAX_FILE_BYTES)
    time_columns, count_column = _columns(table)
    titles = " ".join(plain(table.titles[column]) for column in time_columns if table.titles)
    zone = zone_in_titles(titles) or zone
    cells = [" ".join(table.text(row, column) for column in time_columns) for row in table.rows]
    order = times.date_order(cells)
    found: dict[datetime, int] = {}
    for row, cell in zip(table.rows, cells, strict=True):
        try:
            start = _start(cell, order, zone)
            if start in found:
                raise BadLineError(f"{cell!r} has a count already")
            found[start] = _count(table, row, count_column)
        except BadLineError as error:
            raise CountsError(f"{name} line {row.number}: {error}") from None
    starts = sorted(found)
    steps_s = ((later - earlier).total_seconds() for earlier, later in pairwise(starts))
    return Counts(starts, [found[start] for start in starts], min(steps_s, default=_DAY_S))


def _columns(table: Table) -> tuple[list[int], int]:
    """The column of the time, or those of its date and its clock, and the column of the count."""
    titles = [column_key(ZONE_IN_TITLE.sub("", plain(title))) for title in table.titles]
    time_columns = [index for index, title in enumerate(titles) if title in _TIME_TITLES]
    time_columns.sort(key=lambda index: _TIME_TITLES.index(titles[index]))
    count_column = table.column(*_COUNT_TITLES)
    if table.rows and time_columns and count_column is not None:
        return time_columns, count_column
    if table.rows and all(not any(row.cells[2:]) for row in table.rows):
        return [0], 1
    raise CountsError(f"{table.name} needs the columns time and count, and rows like 2024-01-31,12")


def _start(cell: str, order: DateOrder | None, zone: tzinfo) -> datetime:
    if order is None and times.is_year_last(cell):
        raise BadLineError(f"{cell!r} could be two dates; write it like 2024-01-31")
    if re.search("[:時]", plain(cell)):
        time = times.read(cell, order)
    else:
        try:
            time = times.read(f"{cell} 00:00", order)
        except BadLineError:
            raise BadLineError(f"{cell!r:.60} is not a date like 2024-01-31") from None
    return time.replace(tzinfo=time.tzinfo or zone)


def _count(table: Table, row: Row, column: int) -> int:
    cell = plain(table.text(row, column))
    is_grouped = _GROUPED.fullmatch(cell) and not cell.endswith(".000")
    count = float(re.sub(r"\D", "", cell)) if is_grouped else table.number(row, column)
    if not (0 <= count <= _MAX_COUNT and count.is_integer()):
        raise BadLineError(f"the count {cell!r:.60} is not a whole number from 0 to {_MAX_COUNT:,}")
    return int(count)
