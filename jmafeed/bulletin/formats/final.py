"""JMA's final bulletin: records of 96 columns, in JST."""

import json
import math
import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from datetime import datetime, timedelta
from functools import lru_cache

from jmafeed.bulletin.errors import BadLineError, quoted
from jmafeed.bulletin.formats.cells import YEARS, clean_text
from jmafeed.bulletin.formats.format import FILLER, Block, Claim, Parsed, below_titles
from jmafeed.bulletin.line import Line
from jmafeed.domain.agencies import JMA
from jmafeed.domain.vocabulary import JST, Kind, Quality

WIDTH = 96
KM_PER_MINUTE = 1.852

_RECORD = re.compile(r"[A-Z]\d{4}[\d\s]{16}[\d\s-]{3}[\d\s]{8}[\d\s-]{4}")
_MEANT_AS_RECORD = re.compile(r"^.{0,8}\d{6}|^[A-Z]\d{4}")
_FILLER = re.compile(FILLER)
_AGENCIES = {"J": "JMA", "U": "USGS", "I": "other"}
_KINDS = {"3": Kind.ARTIFICIAL.value, "4": Kind.ERUPTION.value, "5": Kind.LOW_FREQUENCY.value}
INTENSITIES = {"A": "5-", "B": "5+", "C": "6-", "D": "6+"} | {each: each for each in "1234567"}
_MAGNITUDE_UNITS = {"-": 0, "A": 1, "B": 2, "C": 3}


def _decimal(
    name: str, first: int, last: int, places: int, most: float = math.inf
) -> Callable[[str], float | None]:
    """The point is fixed by position, and blanks after it are zeros: " 553 " is 55.3."""

    @lru_cache(maxsize=1 << 14)
    def read(field: str) -> float | None:
        if field.isspace():
            return None
        point = len(field) - places
        digits = field[:point].lstrip() + field[point:].replace(" ", "0")
        where = f"(columns {first}-{last})"
        if not re.fullmatch("-? *[0-9]+" if name == "depth" else "[0-9]+", digits):
            raise BadLineError(f"{name} {quoted(field)} is not a number {where}")
        value: float = int(digits.replace(" ", "")) / 10**places
        if value > most:
            raise BadLineError(f"{name} {quoted(field)} is more than {most:g} {where}")
        return value

    return read


_second = _decimal("second", 14, 17, 2, most=60.99)
_time_error = _decimal("time error", 18, 21, 2)
_latitude_minutes = _decimal("latitude minutes", 25, 28, 2, most=60)
_latitude_error = _decimal("latitude error", 29, 32, 2)
_longitude_minutes = _decimal("longitude minutes", 37, 40, 2, most=60)
_longitude_error = _decimal("longitude error", 41, 44, 2)
_depth = _decimal("depth", 45, 49, 2)
_depth_error = _decimal("depth error", 50, 52, 2)
_stations = _decimal("station count", 93, 95, 0)


class FinalBulletin:
    name = "jma-final"
    quality = Quality.FINAL
    claim = Claim.JST_DAYS_IF_WHOLE
    agency = JMA
    assumptions = ()

    @staticmethod
    def recognises(head: Sequence[str]) -> bool:
        return any(map(_RECORD.match, head[:100]))

    def records(self, blocks: Iterable[Block]) -> Iterator[Block]:
        return (block.without(_FILLER) for block in below_titles(blocks, _MEANT_AS_RECORD))

    def parse(self, block: Block) -> Parsed:
        lines, coverage_lines, unplaced = [], [], []
        for number, text in zip(*block, strict=True):
            record = text if len(text) == WIDTH and text.isascii() else padded(text)
            if (line := read_record(record, number)) is None:
                unplaced.append(number)
                continue
            lines.append(line)
            # District 9 and flag F are distant earthquakes, of which only the large are listed.
            if record[0] == "J" and record[64] != "9" and record[95] != "F":
                coverage_lines.append(line)
        return Parsed(lines, coverage_lines, unplaced)


def padded(text: str) -> str:
    """Editors trim trailing blanks, but no whole record ends before its depth."""
    text = text.replace("\N{NO-BREAK SPACE}", " ").rstrip("\0").rstrip()
    if text.startswith('"'):  # a spreadsheet quotes a record whose region has a comma
        text = text.strip('"')
    if not 47 <= len(text) <= WIDTH:
        raise BadLineError(f"{quoted(text)} has {len(text)} columns, where a record has {WIDTH}")
    return text.ljust(WIDTH)


def read_record(record: str, number: int) -> Line | None:
    """The origin in a record of full width, or None if it states no position or no minute."""
    if not (record.isascii() and record.isprintable()):
        column = next(i for i, each in enumerate(record, 1) if not " " <= each <= "~")
        raise BadLineError(f"{quoted(record[column - 1])} has no place here (column {column})")
    if not record[0].isupper():
        raise BadLineError(f"agency {quoted(record[0])} is not a capital letter (column 1)")
    minute = _minute(record[1:13])
    if minute is None or (record[21:28].isspace() and record[32:40].isspace()):
        return None
    latitude = _angle(record[21:24], _latitude_minutes(record[24:28]), "latitude", 90, "22-24")
    longitude = _angle(record[32:36], _longitude_minutes(record[36:40]), "longitude", 180, "33-36")
    north, east = _latitude_error(record[28:32]), _longitude_error(record[40:44])
    horizontal_km = None
    if north is not None and east is not None:
        minutes = math.hypot(north, east * math.cos(math.radians(latitude)))
        horizontal_km = round(minutes * KM_PER_MINUTE * 100) / 100
    return Line(
        minute + _seconds(record[13:17]),
        latitude,
        longitude,
        _depth(record[44:49]),
        _magnitude(record[52:54], "53-54"),
        record[54].strip() or None,
        clean_text(record[68:92]),
        INTENSITIES.get(record[61]),
        _KINDS.get(record[60], Kind.EARTHQUAKE.value),
        _time_error(record[17:21]),
        horizontal_km,
        _depth_error(record[49:52]),
        record[95].strip() or None,
        _AGENCIES.get(record[0], record[0]),
        # Undetermined, or placed at the first station that saw it.
        record[59] not in "89" and record[95] != "N",
        _details(record, north, east),
        number,
    )


@lru_cache(maxsize=64)
def _minute(field: str) -> datetime | None:
    if field[:8].isdigit() and field[10:].isspace():
        return None
    try:
        if not field.replace(" ", "0").isdigit() or int(field[:4]) not in YEARS:
            raise ValueError(field)
        year, month, day = int(field[:4]), int(field[4:6]), int(field[6:8])
        return datetime(year, month, day, int(field[8:10]), int(field[10:]), tzinfo=JST)
    except ValueError:
        raise BadLineError(f"{quoted(field)} is not a date and time (columns 2-13)") from None


@lru_cache(maxsize=1 << 13)
def _seconds(field: str) -> timedelta:
    return timedelta(seconds=_second(field) or 0)


def _angle(degrees: str, minutes: float | None, name: str, most: int, columns: str) -> float:
    # The sign may stand apart from its digits, and "- 0" is south or west.
    digits = degrees.lstrip().removeprefix("-").lstrip()
    if not digits.isdigit():
        raise BadLineError(f"{name} degrees {quoted(degrees)} is not a number (columns {columns})")
    angle = int(digits) + (minutes or 0) / 60
    if angle > most:
        raise BadLineError(f"{name} {quoted(degrees)} is more than {most} (columns {columns})")
    return -angle if "-" in degrees else angle


@lru_cache(maxsize=512)
def _magnitude(field: str, columns: str) -> float | None:
    """Tenths. Below zero the first character is "-", "A", "B" or "C" for 0, 1, 2 or 3 units."""
    if field.isspace():
        return None
    if field[0] in _MAGNITUDE_UNITS and field[1].isdigit():
        return -(10 * _MAGNITUDE_UNITS[field[0]] + int(field[1])) / 10
    digits = field[0].strip() + field[1].replace(" ", "0")
    if not digits.isdigit():
        raise BadLineError(f"magnitude {quoted(field)} is not a number (columns {columns})")
    return int(digits) / 10


def _details(record: str, north: float | None, east: float | None) -> str | None:
    """Joined from cached parts: encoding an object for each record would double the time."""
    members = (
        _member("latitude_error_minutes", north)
        + _member("longitude_error_minutes", east)
        + _codes(record[55:68])
        + _member("stations", None if (count := _stations(record[92:95])) is None else int(count))
    )
    return f"{{{members[:-1]}}}" if members else None


@lru_cache(maxsize=1 << 13, typed=True)
def _member(key: str, value: float | str | None) -> str:
    return "" if value is None or value == "" else f'"{key}":{json.dumps(value)},'


@lru_cache(maxsize=1 << 14)
def _codes(columns: str) -> str:
    codes = {
        "second_magnitude": _magnitude(columns[:2], "56-57"),
        "second_magnitude_type": columns[2].strip(),
        "travel_time_table": columns[3].strip(),
        "location_method": columns[4].strip(),
        "kind_code": columns[5].strip(),
        "felt_code": "" if columns[6] in INTENSITIES else columns[6].strip(),
        "damage_class": columns[7].strip(),
        "tsunami_class": columns[8].strip(),
        "district": columns[9].strip(),
        "region_number": columns[10:].strip(),
    }
    return "".join(_member(key, value) for key, value in codes.items())
