"""Dates and times as catalogs and spreadsheets spell them."""

import re
from collections.abc import Iterable, Sequence
from datetime import UTC, datetime, timedelta, tzinfo
from functools import lru_cache
from itertools import repeat
from operator import sub

from jmafeed.bulletin.errors import BadLineError, quoted
from jmafeed.bulletin.formats.cells import MAX_CELL_CHARACTERS, YEARS, number
from jmafeed.bulletin.options import DateOrder, fixed_zone
from jmafeed.files.text import plain

MAX_SECOND = 60.999999  # a leap second, or 59.96 rounded

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_ISO = re.compile(r"[\d/-]{10}[T ][\d:.]+(Z|[+-][01]\d(?::?[0-5]\d)?)?")
# `fromisoformat` alone would also take a bare date, any year, and "12:30.5" for 12:30:00.5.
_ISO_IN_UTC = re.compile(r"(?:(?:19|20)..-..-..[T ]..:..:[0-9.]++Z\n)*+")
_CLOCK = re.compile(
    r"(?<!\d)(\d\d?)[:時] ?(\d\d?)(?:[:分] ?(\d\d?(?:[.,]\d*)?)秒?|分)?"
    r" ?([AP]M)? ?\(?([A-Z]{0,3} ?(?:[+-][\d:]{1,5})?)\)?$"
)
_YEAR_FIRST = re.compile(r"(\d{4}) ?[-/.年 ] ?(\d\d?) ?[-/.月 ] ?(\d\d?)日?|(\d{4})(\d\d)(\d\d)")
_YEAR_LAST = re.compile(
    r"(?P<first>\d\d?)(?P<separator>[-/.])(?P<second>\d\d?)(?P=separator)(?P<year>\d{4})(?!\d)"
)
_MONTH_NAME = re.compile(
    r"(?:[A-Z]{3,9},? )??(?:(?P<before>\d\d?)[ -]?)?(?P<month>[A-Z]{3})[A-Z]{0,6}\.?"
    r"(?(before)|[ -](?P<after>\d\d?)),?[ -]?(?P<year>\d{4})"
)
# As pyCSEP's data frames and USGS's JSON have it. Twelve digits from 19 or 20 may be a date.
_EPOCH_MILLISECONDS = re.compile(r"1\d{12}|[3-9]\d{11}")
# What a spreadsheet makes of a time when it saves a file that it has opened.
_SPOILED = (
    (re.compile(r"(?:^|[ T])\d\d:\d\d[.,]\d+$"), "has lost its hour"),
    (re.compile(r"^\d{5}[.,]\d+$"), "is a count of days"),
    (re.compile(r"^\d\d?[-/.]\d\d?[-/.]\d\d "), "has a year of two digits"),
)


def checked_time(
    year: int, month: int, day: int, hour: int, minute: int, second: float, zone: tzinfo | None
) -> datetime:
    try:
        if year in YEARS:
            return datetime(year, month, day, hour, minute, tzinfo=zone) + timedelta(0, second)
    except ValueError:
        pass
    raise BadLineError(f"there is no such time as {year}-{month:02}-{day:02} {hour:02}:{minute:02}")


def read_column(column: Sequence[str], zone: tzinfo, order: DateOrder | None) -> list[datetime]:
    """Times in UTC. `zone` is for those that state none."""
    if times := _iso_column(column, zone):
        return times
    stated = map(read, column, repeat(order))
    return [time.replace(tzinfo=time.tzinfo or zone).astimezone(UTC) for time in stated]


def _iso_column(column: Sequence[str], zone: tzinfo) -> list[datetime] | None:
    """The quick way, for ISO 8601 with one offset throughout.

    Each is read as UTC and then moved. That spares a `timezone` object for every row, and times
    that share one are compared many times faster.
    """
    text = "\n".join(column).replace("/", "-") + "\n"
    first = _ISO.fullmatch(column[0])
    if first is None:
        return None
    suffix = first[1] or ""
    offset = (fixed_zone(suffix) or zone).utcoffset(None)
    if offset is None or text.count(suffix + "\n") != len(column):
        return None
    text = text.replace(suffix + "\n", "Z\n")
    if not _ISO_IN_UTC.fullmatch(text):
        return None
    try:
        times = list(map(datetime.fromisoformat, text.splitlines()))
    except ValueError:
        return None
    return list(map(sub, times, repeat(offset))) if offset else times


def read(cell: str, order: DateOrder | None) -> datetime:
    """One date and time, naive unless it states its zone."""
    text = " ".join(plain(cell[:MAX_CELL_CHARACTERS]).upper().split())
    if _EPOCH_MILLISECONDS.fullmatch(text):
        return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(milliseconds=int(text))
    text = re.sub(r"^(\d{8})[T ]?(\d\d)(\d\d)(\d\d)", r"\1 \2:\3:\4", text)
    clock = _CLOCK.search(text)
    date = clock and _date(text[: clock.start()].rstrip("T_, "), order)
    if not clock or not date:
        raise BadLineError(f"time {_why_unreadable(cell, text)}")
    hours, minutes, seconds, am_pm, zone_text = clock.groups()
    hour = int(hours)
    if am_pm and hour <= 12:
        hour = hour % 12 + (12 if am_pm == "PM" else 0)
    zone = None
    if (zone_name := zone_text.replace(" ", "")) and (zone := fixed_zone(zone_name)) is None:
        raise BadLineError(f"time {quoted(cell.strip())} has a zone other than JST, UTC or ±hh:mm")
    second = number(seconds, "second", 0, MAX_SECOND) if seconds else 0
    return checked_time(*date, hour, int(minutes), second, zone)


def _why_unreadable(cell: str, text: str) -> str:
    for pattern, damage in _SPOILED:
        if pattern.search(text):
            return (
                f"{quoted(cell.strip())} {damage}, as when a spreadsheet saves it; "
                "use the original file, or format the cells as yyyy-mm-dd hh:mm:ss.00"
            )
    cause = f"{quoted(cell.strip())} is not a date and time" if text else "is empty; write it"
    return f"{cause} like 2024-01-01T16:10:22.5+09:00"


@lru_cache(maxsize=256)
def _date(text: str, order: DateOrder | None) -> tuple[int, int, int] | None:
    if match := _YEAR_FIRST.fullmatch(text):
        year, month, day = map(int, filter(None, match.groups()))
        return year, month, day
    if match := _YEAR_LAST.fullmatch(text):
        first, second, year = int(match["first"]), int(match["second"]), int(match["year"])
        order = order or date_order([text])
        if order is None and first != second:
            raise BadLineError(f"{quoted(text)} could be two dates; give --date-order dmy or mdy")
        return (year, second, first) if order == "dmy" else (year, first, second)
    if (match := _MONTH_NAME.fullmatch(text)) and (name := match["month"].lower()) in _MONTHS:
        return int(match["year"]), _MONTHS.index(name) + 1, int(match["before"] or match["after"])
    return None


def is_year_last(cell: str) -> bool:
    return _YEAR_LAST.match(plain(cell)) is not None


def date_order(cells: Iterable[str]) -> DateOrder | None:
    """What the first telling date shows: a day after the 12th, or the dots of 31.12.2024."""
    for cell in cells:
        if match := _YEAR_LAST.match(plain(cell)):
            if int(match["second"]) > 12:
                return "mdy"
            if int(match["first"]) > 12 or match["separator"] == ".":
                return "dmy"
    return None


def from_parts(cells: Sequence[str], zone: tzinfo, decimal_years: bool) -> datetime:
    """From year, month, day, hour, minute and second, any of them written as a float."""
    year = number(cells[0], "year", YEARS.start, YEARS.stop)
    month, day = _whole(cells[1], "month"), _whole(cells[2], "day")
    hour, minute = _whole(cells[3], "hour"), _whole(cells[4], "minute")
    # ZMAP's decimal year, once rounded, can fall on the wrong side of New Year.
    if decimal_years and (month, day) in ((12, 30), (12, 31), (1, 1)):
        year = round(year) - (month == 12)
    return checked_time(int(year), month, day, hour, minute, _second(cells[5]), zone)


@lru_cache(maxsize=512)
def _whole(cell: str, name: str) -> int:
    if not (value := number(cell, name, 0, 59)).is_integer():
        raise BadLineError(f"{name} {quoted(cell.strip())} is not a whole number")
    return int(value)


def _second(cell: str) -> float:
    return number(cell, "second", 0, MAX_SECOND)
