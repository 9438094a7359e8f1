"""Areas by name, and polygons from files."""

import json
import re
from itertools import pairwise
from pathlib import Path
from typing import Any

from jmafeed.domain.coverage import Box
from jmafeed.domain.selection import SelectionError
from jmafeed.files import text
from jmafeed.files.table import MAX_TABLE_CHARACTERS, MAX_TABLE_LINES, Table, read_table

# Round boxes for a first look, not administrative borders. `kanto` is CSEP-Japan's.
AREAS = {
    "japan": Box(22, 48, 122, 150),
    "hokkaido": Box(41, 46, 139, 147),
    "tohoku": Box(36.5, 41.5, 138.5, 145),
    "kanto": Box(34.5, 37, 138.5, 141.5),
    "izu": Box(33, 35.5, 138.5, 140.5),
    "tokai": Box(33.5, 36, 136.5, 139.5),
    "chubu": Box(34.5, 38.5, 135.5, 139.5),
    "noto": Box(36.7, 38.2, 136.2, 138.2),
    "kinki": Box(33, 36, 134, 137),
    "nankai": Box(31, 35.5, 131, 139),
    "chugoku": Box(33.5, 36.5, 130.5, 134.5),
    "shikoku": Box(32, 34.7, 131.8, 135),
    "kyushu": Box(30, 34.5, 128.5, 132.5),
    "okinawa": Box(23, 29, 122, 131.5),
}

Polygon = tuple[tuple[float, float], ...]


def polygon_from(given: str) -> Polygon:
    """From corners as typed, `LON,LAT LON,LAT ...`, or from the file of that name."""
    if "," in given and set(given) <= set("0123456789+-.,; "):
        try:
            numbers = [float(each) for each in re.findall(r"[^,; ]+", given)]
            corners = tuple(zip(numbers[::2], numbers[1::2], strict=True))
        except ValueError:
            raise SelectionError("polygon: write each corner as LONGITUDE,LATITUDE") from None
        return polygon_of(corners, "polygon")
    try:
        return read_polygon(Path(given).read_bytes(), given)
    except OSError as error:
        raise SelectionError(f"cannot read the polygon {given}: {error.strerror}") from None


def polygon_of(corners: Polygon, name: str) -> Polygon:
    """Checked corners, each with its longitude first. An error calls the polygon `name`."""
    return _checked(_longitude_first(corners), name)


def read_polygon(raw: bytes, name: str) -> Polygon:
    """Longitude and latitude of each corner, from GeoJSON or from a table of two columns."""
    try:
        content = text.decode(raw, MAX_TABLE_CHARACTERS).strip().rstrip("\x1a")
    except text.TextError as error:
        raise SelectionError(f"{name}: {error}") from None
    if content.startswith("{"):
        return _checked(_from_geojson(content, name), name)
    try:
        return _checked(_from_table(read_table(raw, name)), name)
    except text.TextError as error:
        raise SelectionError(str(error)) from None


def _checked(corners: Polygon, name: str) -> Polygon:
    if len(set(corners)) < 3:
        raise SelectionError(f"{name} has {len(set(corners))} different corners, and needs 3")
    for east, north in corners:
        if not (abs(east) <= 180 and abs(north) <= 90):
            raise SelectionError(f"{name}: {east:g}, {north:g} is not a longitude and latitude")
    if any(abs(one - other) > 180 for (one, _), (other, _) in pairwise((*corners, corners[0]))):
        raise SelectionError(f"{name} crosses the 180th meridian: select a box there instead")
    return corners


def _from_table(table: Table) -> Polygon:
    east = table.column("longitude", "lon", "long", "lng", "x", "経度")
    north = table.column("latitude", "lat", "y", "緯度")
    if east is not None and north is not None:
        return tuple((table.number(row, east), table.number(row, north)) for row in table.rows)
    if any(any(row.cells[2:]) for row in table.rows):
        raise SelectionError(f"{table.name}: title two of the columns longitude and latitude")
    return _longitude_first(tuple((table.number(r, 0), table.number(r, 1)) for r in table.rows))


def _longitude_first(corners: Polygon) -> Polygon:
    """No latitude exceeds 90, and every longitude in Japan does."""
    if corners and all(abs(second) > 90 for _, second in corners):
        return tuple((second, first) for first, second in corners)
    return corners


def _from_geojson(content: str, name: str) -> Polygon:
    if text.count_json_containers(content) > MAX_TABLE_LINES:
        raise SelectionError(f"{name} has over {MAX_TABLE_LINES:,} corners: simplify it")
    try:
        rings = _rings(json.loads(content))
        if len(rings) != 1:
            raise ValueError(f"it has {len(rings)} rings")
        return tuple((float(corner[0]), float(corner[1])) for corner in rings[0])
    except (
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        OverflowError,
        RecursionError,
    ) as error:
        raise SelectionError(f"{name} must be GeoJSON of one polygon, no holes: {error}") from None


def _rings(node: Any) -> list[Any]:
    match node.get("type"):
        case "FeatureCollection":
            return [ring for feature in node["features"] for ring in _rings(feature)]
        case "Feature":
            return _rings(node["geometry"])
        case "Polygon":
            return list(node["coordinates"])
        case "MultiPolygon":
            return [ring for polygon in node["coordinates"] for ring in polygon]
    return []
