"""Areas by name, and polygons from files."""

import json
from pathlib import Path
from typing import Any

from jmafeed import text
from jmafeed.coverage import Box
from jmafeed.selection import SelectionError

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


def read_polygon(path: Path) -> Polygon:
    """Longitude and latitude of each corner, from GeoJSON or from a table of two columns."""
    raw = path.read_bytes()
    try:
        content = text.decode(raw)
    except text.TextError as error:
        raise SelectionError(f"{path}: {error}") from None
    if content.lstrip().startswith("{"):
        return _from_geojson(content, path)
    return _from_table(text.read_table(raw, str(path)))


def _from_table(table: text.Table) -> Polygon:
    east = table.column("longitude", "lon", "long", "lng", "x", "経度")
    north = table.column("latitude", "lat", "y", "緯度")
    if east is not None and north is not None:
        return tuple((table.number(row, east), table.number(row, north)) for row in table.rows)
    if any(len(row.cells) > 2 and any(row.cells[2:]) for row in table.rows):
        raise SelectionError(f"{table.name}: title two of the columns longitude and latitude")
    corners = tuple((table.number(row, 0), table.number(row, 1)) for row in table.rows)
    # No latitude exceeds 90, and every longitude in Japan does.
    if any(abs(second) > 90 for _, second in corners):
        return tuple((second, first) for first, second in corners)
    return corners


def _from_geojson(content: str, path: Path) -> Polygon:
    try:
        rings = _rings(json.loads(content))
        if len(rings) != 1:
            raise ValueError(f"it has {len(rings)} rings")
        return tuple((float(corner[0]), float(corner[1])) for corner in rings[0])
    except (ValueError, LookupError, TypeError, AttributeError, RecursionError) as error:
        raise SelectionError(f"{path} must be GeoJSON of one polygon, no holes: {error}") from None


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
