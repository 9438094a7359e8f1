"""Reading station positions from JSON, as DMDATA and others publish it, or from a table."""

import json
import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from jmafeed.domain.printable import printable
from jmafeed.domain.rows import Network
from jmafeed.errors import JmafeedError
from jmafeed.files.text import TextError, column_key, decode, plain, read_table, to_number

_TITLES = {
    "code": ("code", "stationcode", "観測点コード", "コード"),
    "latitude": ("latitude", "lat", "緯度"),
    "longitude": ("longitude", "lon", "lng", "long", "経度"),
    "name": ("name", "stationname", "観測点名", "名称"),
}
_CODE_DIGITS = 7
_NO_VALUE = ("", "-", "na", "n/a", "#n/a", "nan", "null", "none")
# DMDATA lists a station as it is both before and after a change. The highest here is the newest.
_STATUS_ORDER = {"廃止": -1, "現": 0, "変更": 1, "新規": 1}


class StationTableError(JmafeedError):
    """A file of station positions cannot be read. Nothing of it is stored."""


class StationPosition(NamedTuple):
    code: str
    name: str | None
    latitude: float
    longitude: float


class StationTable(NamedTuple):
    """`network` is None unless the file itself tells. `unplaced` are codes with no position."""

    network: Network | None
    stations: list[StationPosition]
    unplaced: list[str]


# Where in the file, and the values under their `column_key`s.
_Record = tuple[str, dict[str, Any]]


def read_stations(raw: bytes, name: str) -> StationTable:
    try:
        text = decode(raw).strip().rstrip("\x1a")
    except TextError as error:
        raise StationTableError(f"{name}: {error}") from None
    network = None
    if text.startswith(("[", "{")):
        network, records = _from_json(text, name)
    else:
        records = list(_from_table(raw, name))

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
    if not placed:
        raise StationTableError(f"{name} holds no station with a position")
    stations = [station for _, station in placed.values()]
    return StationTable(network, stations, [code for code in unplaced if code not in placed])


def _from_json(text: str, name: str) -> tuple[Network | None, list[_Record]]:
    try:
        document = json.loads(text)
    except (ValueError, RecursionError) as error:
        raise StationTableError(f"{name} is not valid JSON: {error}") from None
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
    for field in ("code", "latitude", "longitude"):
        titles = [title for title in table.header if title in _TITLES[field]]
        if len(titles) != 1:
            raise StationTableError(
                f"{name} has {len(titles) or 'no'} columns for the station's {field}: "
                "its header must name code, latitude and longitude once each"
            )
    for row in table.rows:
        if any(row.cells[len(table.header) :]):
            raise StationTableError(f"{name} line {row.number} has more cells than the header")
        yield f"line {row.number}", dict(zip(table.header, row.cells, strict=False))


def _station(fields: dict[str, Any]) -> tuple[str, StationPosition | None]:
    def value(field: str) -> str:
        found = next((fields[title] for title in _TITLES[field] if title in fields), None)
        return "" if found is None else str(found).strip()

    # Spreadsheets drop the leading zero of Hokkaido's and Tohoku's codes, or add ".0".
    code = re.sub(r"[.,]0+$", "", plain(value("code")))
    if not re.fullmatch(r"[0-9A-Za-z]{1,16}", code):
        raise StationTableError(f"{code[:40]!r} is not a station code")
    if code.isdigit():
        code = code.zfill(_CODE_DIGITS)
    if all(value(field).casefold() in _NO_VALUE for field in ("latitude", "longitude")):
        return code, None
    latitude, longitude = to_number(value("latitude")), to_number(value("longitude"))
    if latitude == longitude == 0:  # how some tables write "unknown"
        return code, None
    if abs(latitude) > 90 or abs(longitude) > 180:
        raise StationTableError(
            f"latitude {latitude:g}, longitude {longitude:g} is not a position in decimal degrees"
        )
    name = printable(value("name"))
    return code, StationPosition(code, name or None, latitude, longitude)
