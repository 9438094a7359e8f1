"""code_p.dat, JMA's list of all the intensity stations that there have been since 1919."""

import re
from typing import BinaryIO

from jmafeed.domain.printable import printable
from jmafeed.domain.rows import Network
from jmafeed.files.text import TextError, decode, head
from jmafeed.tables.stations import StationPosition, StationTable, StationTableError

# JMA's has about 400,000.
MAX_BYTES = 1 << 23

# Code, name, latitude as DDMM, longitude as DDDMM, and the time of opening. A spreadsheet may have
# changed the separator, added ".0", and dropped the zeros that stand for no position.
_ROW = re.compile(
    r'"?(?P<code>\d{7})(?:\.0+)?"?(?P<tab>[\t,;])"?(?P<name>[^\t,;"]*)"?(?P=tab)'
    r'"?(?P<north>\d\d[0-5]\d|0)(?:\.0+)?"?(?P=tab)'
    r'"?(?P<east>\d{3}[0-5]\d|0)(?:\.0+)?"?(?P=tab)"?\d'
)


def is_station_history(stream: BinaryIO) -> bool:
    """Whether the content is such a list. Rewinds the stream."""
    try:
        return any(map(_ROW.match, head(stream).split("\n", 10)[:10]))
    except TextError:
        return False


def read_station_history(raw: bytes, name: str) -> StationTable:
    """Raises `StationTableError`. Lines above the first station are taken as titles."""
    if len(raw) > MAX_BYTES:
        raise StationTableError(f"{name} is over the limit of {MAX_BYTES:,} bytes")
    try:
        lines = decode(raw, MAX_BYTES).split("\n")
    except TextError as error:
        raise StationTableError(f"{name}: {error}") from None
    placed: dict[str, StationPosition] = {}
    unplaced = []
    for number, line in enumerate(lines, 1):
        if row := _ROW.match(line):
            code = f"{int(row['code']):07}"  # in ASCII digits
            north, east = _degrees(row["north"]), _degrees(row["east"])
            if north > 90 or east > 180:
                raise StationTableError(f"{name} line {number}: the position is out of range")
            if north or east:
                station = printable(row["name"].strip()) or None
                placed[code] = StationPosition(code, station, north, east)
            else:
                unplaced.append(code)
        elif line[:1].isdigit() or (placed and line.strip(' \t,;"\x1a')):
            raise StationTableError(
                f"{name} line {number} is not a code, a name, DDMM, DDDMM and a time of opening"
            )
    if not placed:
        raise StationTableError(f"{name} holds no station with a position")
    return StationTable(Network.INTENSITY, list(placed.values()), unplaced)


def _degrees(field: str) -> float:
    degrees, minutes = divmod(int(field), 100)
    return round(degrees + minutes / 60, 4)
