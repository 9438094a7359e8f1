import json

import pytest

from jmafeed.domain.selection import SelectionError
from jmafeed.forecast.grid.japan import region_named
from jmafeed.tables.areas import AREAS, polygon_from, read_polygon

TRIANGLE = ((136.5, 37.0), (138.0, 37.25), (137.5, 38.0))
GEOMETRY = {"type": "Polygon", "coordinates": [[[*corner, 0] for corner in TRIANGLE]]}


@pytest.mark.parametrize(
    "raw",
    [
        b"136.5 37\n138 37.25\n137.5 38\n",
        b"37,136.5\r\n37.25,138\r\n38,137.5\r\n",
        b"> a GMT segment\n136.5\t37\n138\t37.25\n137.5\t38\n",
        "能登\n点;緯度;経度\n1;37,0;136,5\n2;37,25;138,0\n3;38,0;137,5\n".encode("cp932"),
        json.dumps(GEOMETRY).encode("utf-16"),
        json.dumps({"type": "FeatureCollection", "features": [
            {"type": "Feature", "geometry": GEOMETRY}
        ]}).encode("utf-8-sig"),
    ],
)  # fmt: skip
def test_polygon_is_read_as_people_save_it(raw):
    assert read_polygon(raw, "synthetic") == TRIANGLE


@pytest.mark.parametrize("typed", ["136.5,37 138,37.25 137.5,38", "37,136.5;37.25,138;38,137.5"])
def test_typed_corners_may_have_either_coordinate_first(typed):
    assert polygon_from(typed) == TRIANGLE


@pytest.mark.parametrize(
    ("raw", "cause"),
    [
        (b"", "0 different corners"),
        (b"136 37\n137 38\n136 37\n", "2 different corners"),
        (b"136 37\n137 3x\n138 37\n", "line 2"),
        (b"1 136 37\n2 137 38\n3 138 37\n", "title two of the columns"),
        (b"136 37\n38 137\n138 37\n", "38, 137 is not a longitude and latitude"),
        (b"170 30\n-170 30\n175 40\n", "180th meridian"),
        (json.dumps(GEOMETRY | {"coordinates": [TRIANGLE, TRIANGLE]}).encode(), "2 rings"),
        (b'{"type": "Polygon", "coordinates": [[[NaN, 1], [2, 3], [4, 5]]]}', "nan, 1 is not"),
    ],
)
def test_bad_polygon_is_refused_with_its_cause(raw, cause):
    with pytest.raises(SelectionError, match=cause):
        read_polygon(raw, "synthetic")


def test_kanto_is_the_box_of_the_forecast_experiment():
    assert AREAS["kanto"] == region_named("kanto").box


def test_geojson_of_too_many_corners_is_refused_before_it_is_parsed():
    with pytest.raises(SelectionError, match="over 1,048,576 corners"):
        read_polygon(b'{"coordinates":[' + b"[1,1]," * (1 << 20), "f")


def test_a_table_of_too_many_cells_is_refused(monkeypatch):
    monkeypatch.setattr("jmafeed.files.table.MAX_TABLE_CELLS", 6)
    corners = b"139,35\n140,35\n140,36\n"
    assert len(read_polygon(corners, "f")) == 3
    with pytest.raises(SelectionError, match="may have 6 cells"):
        read_polygon(corners + b"139,36\n", "f")
