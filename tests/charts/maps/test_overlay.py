import json

import pytest

from jmafeed.charts.maps.overlay import OverlayError, read_layer, read_overlay

RING = [[139, 35], [140, 35, -10], [140, 36], [139, 35]]


def feature(geometry):
    return {"type": "Feature", "properties": {"name": "架空"}, "geometry": geometry}


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp932"])
def test_every_kind_of_geometry_is_read(encoding):
    shapes = [
        {"type": "Point", "coordinates": [141, 38]},
        {"type": "MultiPolygon", "coordinates": [[RING, RING]]},
        {"type": "GeometryCollection", "geometries": [{"type": "LineString", "coordinates": RING}]},
        None,
    ]
    document = {"type": "FeatureCollection", "features": list(map(feature, shapes))}
    overlay = read_overlay(json.dumps(document, ensure_ascii=False).encode(encoding), "a/b.geojson")
    assert overlay.name == "b"
    assert [line.tolist() for line in overlay.lines] == 3 * [[each[:2] for each in RING]]
    assert [points.tolist() for points in overlay.points] == [[[141, 38]]]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("lon,lat", "is not GeoJSON"),
        ('{"type": "Point", "coordinates": [35, 139]}', "check the order"),
        ('{"type": "Point", "coordinates": [-12000.5, 35000]}', "WGS 84"),
        ('{"type": "Point", "coordinates": [NaN, 35]}', "in degrees"),
        ('{"type": "Polygon", "coordinates": [[139, 35]]}', "in degrees"),
        ('{"type": "Topology"}', "TopoJSON"),
        ('{"type": "FeatureCollection", "features": []}', "no geometry"),
        pytest.param("[" * 100_000, "nested too deeply", id="deep"),
    ],
)
def test_bad_file_is_named_with_its_cause(text, cause):
    with pytest.raises(OverlayError, match=f"^bad.json.*{cause}"):
        read_overlay(text.encode(), "bad.json")


@pytest.mark.parametrize(("most", "cause"), [(2**20, "longer than"), (2**26, "over 3,000,000")])
def test_a_layer_is_refused_before_it_fills_memory(most, cause):
    with pytest.raises(OverlayError, match=cause):
        read_layer(b"[" + b"[]," * 3_000_000 + b"[]]", "f", most)


def test_a_bad_geometry_is_no_error_in_a_feature_that_is_left_out():
    features = [
        {"type": "Feature", "properties": {"north": north}, "geometry": geometry}
        for north in (35, 95)
        for geometry in [{"type": "LineString", "coordinates": [[139, north], [140, north]]}]
    ]
    overlay = read_overlay(json.dumps(features).encode(), "f", lambda each: each["north"] < 90)
    assert [line.tolist() for line in overlay.lines] == [[[139, 35], [140, 35]]]
