"""GeoJSON (RFC 7946), one feature a line."""

import json
from collections.abc import Sequence
from functools import partial

from jmafeed.export.format import COLUMNS, Earthquake, ExportFormat, utc_text

_to_json = json.JSONEncoder(
    ensure_ascii=False, allow_nan=False, separators=(",", ":"), default=utc_text
).encode


def _feature(columns: Sequence[str], row: Earthquake) -> str:
    """The point has no third value: that is a height in metres here, but a depth in km at USGS."""
    position = [row["longitude"], row["latitude"]]
    return _to_json(
        {
            "type": "Feature",
            **({"id": row["id"]} if "id" in columns else {}),
            "geometry": None if None in position else {"type": "Point", "coordinates": position},
            "properties": {column: row[column] for column in columns},
        }
    )


def geojson_format(columns: Sequence[str]) -> ExportFormat:
    """A point at each row's latitude and longitude, with these columns as its properties."""
    return ExportFormat(
        "application/geo+json",
        head='{"type":"FeatureCollection","features":[\n',
        entry=partial(_feature, columns),
        separator=",\n",
        attribution=lambda credit: f'\n],"attribution":{_to_json(credit)}',
        tail="}\n",
    )


GEOJSON = geojson_format(COLUMNS)
