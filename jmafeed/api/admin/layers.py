"""Storing map layers: from a GeoJSON file, or from their publishers."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from jmafeed.api.admin.fetch import checked_url
from jmafeed.api.data import CatalogData
from jmafeed.api.errors import ArgumentError
from jmafeed.catalog.query.layers import Layer, load_layers
from jmafeed.catalog.write.layers import delete_layer, store_layer
from jmafeed.charts.flags import NO_LAYERS
from jmafeed.charts.maps.frame import AROUND_JAPAN
from jmafeed.charts.maps.overlay import Overlay, OverlayError, read_layer
from jmafeed.database.blocking import run_blocking
from jmafeed.domain.hypocentres import Floats
from jmafeed.errors import JmafeedError
from jmafeed.sources.layers import MAX_LAYER_BYTES, PUBLISHED_LAYERS, download_layer

# Every map draws every layer, and every browser is sent them all.
MAX_POSITIONS = 500_000
_MAX_CREDIT_CHARACTERS = 200
_NAME = re.compile(r"[^\W_][\w-]{0,23}")
_DECIMALS = 5  # of a degree: about a metre


def add_layer(data: CatalogData, name: str, file: Path, credit: str, licence: str | None) -> Layer:
    """Store a GeoJSON file as a layer, in the place of any that has this name."""
    if not _NAME.fullmatch(name) or name == NO_LAYERS:
        raise ArgumentError(
            f"write up to 24 letters, digits and dashes, other than {NO_LAYERS!r}", "NAME"
        )
    for flag, text in (("--credit", credit), ("--licence", licence or "-")):
        if not text.strip() or not text.isprintable() or len(text) > _MAX_CREDIT_CHARACTERS:
            raise ArgumentError(
                f"write one line of up to {_MAX_CREDIT_CHARACTERS} characters", flag
            )
    with file.open("rb") as stream:
        if len(raw := stream.read(MAX_LAYER_BYTES + 1)) > MAX_LAYER_BYTES:
            raise OverlayError(f"{file} is over {MAX_LAYER_BYTES >> 20} MiB: clip or simplify it")
    return _store(data, name, read_layer(raw, str(file), MAX_LAYER_BYTES), credit, licence)


def fetch_layers(data: CatalogData, mirror: str | None) -> Iterator[Layer | JmafeedError]:
    """Store each published layer's lines around Japan. One that fails keeps its stored copy."""
    mirror = mirror and checked_url(mirror)
    for published in PUBLISHED_LAYERS:
        name = published.name
        try:
            raw = run_blocking(download_layer(published, mirror))
            overlay = read_layer(raw, f"the download of {name}", MAX_LAYER_BYTES, published.keep)
            if not (lines := list(filter(_is_near_japan, overlay.lines))):
                raise OverlayError(f"the download of {name} has no line near Japan")
        except JmafeedError as error:
            yield error
        else:
            near = replace(overlay, lines=lines, points=[])
            yield _store(data, name, near, published.credit, published.licence)


def stored_layers(data: CatalogData) -> list[Layer]:
    return data.read(load_layers)


def remove_layer(data: CatalogData, name: str) -> None:
    if not data.write(lambda connection: delete_layer(connection, name)):
        raise JmafeedError(f"no layer is named {name!r}: see `jmafeed layers list`")


def _is_near_japan(line: Floats) -> bool:
    south, north, west, east = AROUND_JAPAN
    return bool(((line >= (west, south)) & (line <= (east, north))).all(axis=1).any())


def _store(
    data: CatalogData, name: str, overlay: Overlay, credit: str, licence: str | None
) -> Layer:
    if (count := sum(map(len, (*overlay.lines, *overlay.points)))) > MAX_POSITIONS:
        raise OverlayError(
            f"{name} has {count:,} positions, and a layer may have {MAX_POSITIONS:,}: "
            "clip or simplify it"
        )
    lines = [line.round(_DECIMALS).tolist() for line in overlay.lines]
    points = [point for group in overlay.points for point in group.round(_DECIMALS).tolist()]
    geometry = {
        "type": "GeometryCollection",
        "geometries": [
            {"type": "MultiLineString", "coordinates": lines},
            {"type": "MultiPoint", "coordinates": points},
        ],
    }
    layer = Layer(name, credit, licence, json.dumps(geometry, separators=(",", ":")))
    data.write(lambda connection: store_layer(connection, layer))
    return layer
