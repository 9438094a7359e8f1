"""GeoJSON (RFC 7946), one feature a line."""

import json

from jmafeed.export.format import COLUMNS, Earthquake, ExportFormat, instant

_to_json = json.JSONEncoder(
    ensure_ascii=False, allow_nan=False, separators=(",", ":"), default=instant
).encode


def _feature(earthquake: Earthquake) -> str:
    """The point has no third value: that is a height in metres here, but a depth in km at USGS."""
    position = [earthquake["longitude"], earthquake["latitude"]]
    return _to_json(
        {
            "type": "Feature",
            "id": earthquake["id"],
            "geometry": None if None in position else {"type": "Point", "coordinates": position},
            "properties": {column: earthquake[column] for column in COLUMNS},
        }
    )


GEOJSON = ExportFormat(
    "application/geo+json",
    head='{"type":"FeatureCollection","features":[\n',
    entry=_feature,
    separator=",\n",
    attribution=lambda credit: f'\n],"attribution":{_to_json(credit)}',
    tail="}\n",
)
