"""GeoJSON to draw over a map: prefectures, trenches, active faults, stations."""

import json
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import PurePath
from typing import Any

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.errors import JmafeedError
from jmafeed.files.text import MAX_DECODED_CHARACTERS, TextError, count_json_containers, decode

# A layer of the whole world has fewer lists and objects than this.
MAX_LAYER_CONTAINERS = 3_000_000
# How many lists enclose each list of positions.
_NESTING = {
    "MultiPoint": 0,
    "LineString": 0,
    "MultiLineString": 1,
    "Polygon": 1,
    "MultiPolygon": 2,
}


class OverlayError(JmafeedError):
    """An overlay file is not GeoJSON in degrees."""


@dataclass(frozen=True, slots=True)
class Overlay:
    """Each array has rows of longitude and latitude. Polygons are their outlines.

    A stored layer has a `credit`, which names its source and its licence.
    """

    name: str
    lines: list[Floats] = field(default_factory=list)
    points: list[Floats] = field(default_factory=list)
    credit: str | None = None


# Whether to keep a feature that has these properties.
FeatureFilter = Callable[[Mapping[str, Any]], bool]


def read_overlay(raw: bytes, name: str, keep: FeatureFilter = lambda _: True) -> Overlay:
    return _parsed(_decoded(raw, name, MAX_DECODED_CHARACTERS), name, keep)


def read_layer(raw: bytes, name: str, most: int, keep: FeatureFilter = lambda _: True) -> Overlay:
    """An overlay that may unpack to `most` characters, and is refused before it fills memory."""
    text = _decoded(raw, name, most)
    if count_json_containers(text) > MAX_LAYER_CONTAINERS:
        raise OverlayError(
            f"{name} has over {MAX_LAYER_CONTAINERS:,} positions and objects: clip or simplify it"
        )
    return _parsed(text, name, keep)


def _decoded(raw: bytes, name: str, most: int) -> str:
    try:
        return decode(raw, most).rstrip("\x1a")
    except TextError as error:
        raise OverlayError(f"{name}: {error}") from None


def _parsed(text: str, name: str, keep: FeatureFilter) -> Overlay:
    overlay = Overlay(PurePath(name).stem)
    try:
        _collect(json.loads(text, object_hook=_packed), overlay, keep)
    except OverlayError as error:
        raise OverlayError(f"{name}: {error}") from None
    except RecursionError:
        raise OverlayError(f"{name}: the JSON is nested too deeply") from None
    except ValueError as error:
        raise OverlayError(f"{name} is not GeoJSON: {error}") from None
    if not overlay.lines and not overlay.points:
        raise OverlayError(f"{name} holds no geometry")
    return overlay


def _packed(node: dict[str, Any]) -> dict[str, Any]:
    """Each geometry's positions become arrays as it is parsed. Lists take nine times the memory.

    A bad one stays as it is, since it is an error only if its feature is kept.
    """
    match node:
        case {"type": str(shape), "coordinates": coordinates} if shape in _NESTING:
            with suppress(OverlayError):
                node["coordinates"] = tuple(_paths(coordinates, _NESTING[shape]))
    return node


def _collect(node: Any, overlay: Overlay, keep: FeatureFilter) -> None:
    match node:
        case None:  # a feature that has no place
            pass
        case (
            {"type": "FeatureCollection", "features": list(members)}
            | {"type": "GeometryCollection", "geometries": list(members)}
            | list(members)
        ):
            for member in members:
                _collect(member, overlay, keep)
        case {"type": "Feature"}:
            properties = node.get("properties")
            if keep(properties if isinstance(properties, dict) else {}):
                _collect(node.get("geometry"), overlay, keep)
        case {"type": "Point", "coordinates": position}:
            overlay.points.extend(_paths([position] if position else [], 0))
        case {"type": str(shape), "coordinates": coordinates} if shape in _NESTING:
            found = overlay.points if shape == "MultiPoint" else overlay.lines
            found.extend(_paths(coordinates, _NESTING[shape]))
        case {"type": "Topology"}:
            raise OverlayError("this is TopoJSON; convert it to GeoJSON")
        case _:
            raise OverlayError(f"expected a GeoJSON feature or geometry, not {node!r:.60}")


def _paths(coordinates: Any, nesting: int) -> list[Floats]:
    if isinstance(coordinates, tuple):  # from `_packed`, since JSON has none
        return list(coordinates)
    if not isinstance(coordinates, list):
        raise OverlayError(f"expected a list of coordinates, not {coordinates!r:.60}")
    if nesting:
        return [path for part in coordinates for path in _paths(part, nesting - 1)]
    return [np.array([_position(each) for each in coordinates])] if coordinates else []


def _position(position: Any) -> tuple[float, float]:
    match position:
        case [int() | float() as east, int() | float() as north, *_]:
            if abs(east) <= 360 and abs(north) <= 90:
                return float(east), float(north)
    raise OverlayError(
        f"{position!r:.60} is not [longitude, latitude] in degrees; "
        "check the order, or convert the file to WGS 84"
    )
