"""Reading station positions from JSON, as JMA and DMDATA publish it, or from a table."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

from jmafeed.domain.printable import printable
from jmafeed.domain.rows import Network
from jmafeed.files.table import NO_VALUE, read_table
from jmafeed.files.text import TextError, column_key, plain, to_number
from jmafeed.tables.documents import MAX_NAME_CHARACTERS, TableError, table_json, table_text

_TITLES = {
    "code": ("code", "stationcode", "観測点コード", "コード"),
    "latitude": ("latitude", "lat", "緯度"),
    "longitude": ("longitude", "lon", "lng", "long", "経度"),
    "name": ("name", "stationname", "観測点名", "名称"),
}
_UNIT_IN_TITLE = re.compile(r"(?<=..)(?:degrees?|deg|度)(?<![緯経]度)[ne]?$")
_CODE_DIGITS = 7
# DMDATA lists a station as it is both before and after a change. The highest here is the newest.
_STATUS_ORDER = {"廃止": -1, "現": 0, "変更": 1, "新規": 1}


class StationTableError(TableError):
    """A file of station positions cannot be read. Nothing of it is stored."""


class StationPosition(NamedTuple):
    code: str
    name: str | None
    latitude: float
    longitude: float


class NamedStation(NamedTuple):
    name: str
    latitude: float
    longitude: float


class StationTable(NamedTuple):
    """`network` is None unless the file itself tells. `unplaced` are stations with no position.

    A file that has no codes, as JMA's own list has none, fills `named` in place of `stations`.
    """

    network: Network | None
    stations: list[StationPosition]
    unplaced: list[str]
    named: Sequence[NamedStation] = ()


# Where in the file, and the values under their `column_key`s.
_Record = tuple[str, dict[str, Any]]


def read_stations(raw: bytes, name: str) -> StationTable:
    """The stations in a file, by code or, if it has no codes, by name."""
    text = table_text(raw, name, StationTableError)
    network = None
    if text.startswith(("[", "{")):
        network, records = _from_json(text, name)
    else:
        records = list(_from_table(raw, name))
    if any(title in fields for _, fields in records for title in _TITLES["code"]):
        table = _by_code(records, network, name)
    else:
        table = _by_name(records, name)
    if not (table.stations or table.named):
        raise StationTableError(f"{name} holds no station with a position")
    return table


def _by_name(records: list[_Record], name: str) -> StationTable:
    named, unplaced = [], []
    for where, fields in records:
        try:
            station, position = _name(fields), _position(fields)
            if not station:
                raise StationTableError("it has neither a code nor a name")
        except (TextError, StationTableError) as error:
            raise StationTableError(f"{name} {where}: {error}") from None
        if position:
            named.append(NamedStation(station, *position))
        else:
            unplaced.append(station)
    placed = {each.name for each in named}
    return StationTable(None, [], [each for each in unplaced if each not in placed], named)


def _by_code(records: list[_Record], network: Network | None, name: str) -> StationTable:
    placed: dict[str, tuple[int, StationPosition]] = {}
    unplaced = []
    for where, fields in records:
        try:
            code, station = _station(fields)
        except (TextError, StationTableError) as error:
            raise StationTableError(f"{name} {where}: {error}") from None
        if station is None:
            unplaced.append(code)
            continue
        order = _STATUS_ORDER.get(str(fields.get("status")), 0)
        held_order, held = placed.get(code, (order, station))
        moved = (held.latitude, held.longitude) != (station.latitude, station.longitude)
        if network is None and held_order == order and moved:
            raise StationTableError(f"{name} {where}: station {code} has a second position")
        if order >= held_order:
            placed[code] = order, station
    stations = [station for _, station in placed.values()]
    return StationTable(network, stations, [code for code in unplaced if code not in placed])


def _from_json(text: str, name: str) -> tuple[Network | None, list[_Record]]:
    document = table_json(text, name, StationTableError)
    match document:
        case {"status": "error", "error": error}:
            raise StationTableError(f"{name} is DMDATA's error reply: {error!r:.200}")
        case {"items": list(items)} | list(items) if all(isinstance(i, dict) for i in items):
            pass
        case _:
            raise StationTableError(f"{name}: expected a list of stations, each an object")
    network = None
    if isinstance(document, dict) and "changeTime" in document:
        # Of DMDATA's two replies, only that of intensity stations names their cities.
        network = Network.INTENSITY if any("city" in i for i in items) else Network.REALTIME
    return network, [
        (f"station {number}", {column_key(key): value for key, value in item.items()})
        for number, item in enumerate(items, 1)
    ]


def _from_table(raw: bytes, name: str) -> Iterator[_Record]:
    table = read_table(raw, name)
    header = [_UNIT_IN_TITLE.sub("", title) for title in table.header]
    by_name = set(header) & set(_TITLES["name"]) and not set(header) & set(_TITLES["code"])
    for field in ("name" if by_name else "code", "latitude", "longitude"):
        titles = [title for title in header if title in _TITLES[field]]
        if len(titles) != 1:
            raise StationTableError(
                f"{name} has {len(titles) or 'no'} columns for the station's {field}: "
                "its header must name code (or name), latitude and longitude once each"
            )
    for row in table.rows:
        if any(row.cells[len(table.header) :]):
            raise StationTableError(f"{name} line {row.number} has more cells than the header")
        # Any text passes for a name, so half of a broken line would pass for a station.
        if by_name and len(row.cells) == 1:
            raise StationTableError(f"{name} line {row.number} has one cell: is a line broken?")
        yield f"line {row.number}", dict(zip(header, row.cells, strict=False))


def _station(fields: dict[str, Any]) -> tuple[str, StationPosition | None]:
    # Spreadsheets drop the leading zero of Hokkaido's and Tohoku's codes, or add ".0".
    code = re.sub(r"[.,]0+$", "", plain(_value(fields, "code")))
    if not re.fullmatch(r"[0-9A-Za-z]{1,16}", code):
        raise StationTableError(f"{code[:40]!r} is not a station code")
    if code.isdigit():
        code = code.zfill(_CODE_DIGITS)
    position = _position(fields)
    return code, StationPosition(code, _name(fields) or None, *position) if position else None


def _position(fields: dict[str, Any]) -> tuple[float, float] | None:
    cells = _value(fields, "latitude"), _value(fields, "longitude")
    if all(cell.casefold() in NO_VALUE for cell in cells):
        return None
    latitude, longitude = map(to_number, cells)
    if latitude == longitude == 0:  # how some tables write "unknown"
        return None
    if abs(latitude) > 90 or abs(longitude) > 180:
        raise StationTableError(
            f"latitude {latitude:g}, longitude {longitude:g} is not a position in decimal degrees"
        )
    return latitude, longitude


def _name(fields: dict[str, Any]) -> str:
    if len(name := printable(_value(fields, "name"))) > MAX_NAME_CHARACTERS:
        raise StationTableError(f"its name is longer than {MAX_NAME_CHARACTERS} characters")
    return name


def _value(fields: dict[str, Any], field: str) -> str:
    found = next((fields[title] for title in _TITLES[field] if title in fields), None)
    return "" if found is None else str(found).strip()
