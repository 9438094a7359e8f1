from datetime import UTC, datetime

import numpy as np
import pytest

from jmafeed.domain.vocabulary import JST
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.grid.bins import OUTSIDE, MagnitudeBins
from jmafeed.forecast.grid.japan import region_named
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import CLASSES
from tests.support.forecasts import strip
from tests.support.needs import shared


def utc(*parts):
    return datetime(*parts, tzinfo=UTC)


@pytest.mark.parametrize("minutes", [1.5, 3, 6, 15, 30])
def test_every_cell_edge_belongs_to_the_cell_north_east_of_it(minutes):
    size = minutes / 60
    region = region_named("kanto", cell_deg=size)
    east, north = (region.columns * minutes + 30), (region.rows * minutes + 30)
    as_bulletins_give = (138 + east // 60 + east % 60 / 60, 34 + north // 60 + north % 60 / 60)
    as_typed = tuple(np.round(degrees, 4) for degrees in as_bulletins_give)
    for longitude, latitude in (as_bulletins_give, as_typed):
        assert (region.node_at(longitude, latitude) == np.arange(region.nodes)).all()
        assert (region.node_at(longitude - 1e-6, latitude) != np.arange(region.nodes)).all()


def test_the_north_and_east_borders_are_outside():
    found = region_named("kanto").node_at(np.array([141.5, 140, np.nan]), np.array([35, 37.0, 35]))
    assert found.tolist() == [OUTSIDE] * 3


def test_a_layer_owns_its_top_and_the_deepest_also_its_bottom():
    depths = np.array([-1, 0, 4.99, 5, 0.1 * 3 * 50, 95, 100, 100.01, np.nan])
    assert region_named("kanto3d").layer_at(depths).tolist() == [0, 0, 0, 1, 3, 19, 19, -1, -1]
    assert strip(1, (30.0, 60.0)).layer_at(np.array([29.9, 30])).tolist() == [OUTSIDE, 0]


def test_magnitudes_fall_in_the_bin_that_bears_their_name():
    bins = MagnitudeBins(4.0, 51)
    assert bins.locate(np.arange(40, 91) / 10).tolist() == list(range(51))
    assert bins.locate(np.arange(395, 905, 10) / 100).tolist() == list(range(51))
    assert bins.locate(np.array([3.9, 3.9499, 4.0499, 9.7, np.nan])).tolist() == [-1, -1, 0, 50, -1]
    assert MagnitudeBins(4.0, 51, last_open=False).locate(np.array([9.05])).tolist() == [OUTSIDE]


def test_a_region_may_cross_the_date_line():
    region = ForecastRegion(
        "pacific", np.array([179.5, 180, -179.5]), np.zeros(3), 0.5, 0.5, (0, 70)
    )
    longitude = np.array([179.74, 179.75, -179.9, 180.25, -179.25])
    assert region.node_at(longitude, np.zeros(5)).tolist() == [0, 1, 1, 2, OUTSIDE]


def test_only_the_published_box_is_not_called_approximate():
    assert region_named("kanto3d").label == "kanto3d"
    assert len(region_named("kanto3d")) == 60_000
    for name in ("alljapan", "mainland", "kanto"):
        assert "approximate" in region_named(name).label


@pytest.mark.parametrize(
    ("place", "longitude", "latitude", "in_alljapan", "in_mainland"),
    [
        ("Tokyo", 139.7, 35.7, True, True),
        ("Wakkanai", 141.7, 45.4, True, True),
        ("Kagoshima", 130.55, 31.6, True, True),
        ("Suzu", 137.27, 37.5, True, True),
        ("Naha", 127.7, 26.2, True, False),
        ("off Sanriku", 142.86, 38.1, True, False),
        ("Chichijima", 142.2, 27.1, False, False),
        ("Minamidaito", 131.2, 25.8, False, False),
    ],
)
def test_outlines_hold_the_places_they_should(place, longitude, latitude, in_alljapan, in_mainland):
    for name, expected in (("alljapan", in_alljapan), ("mainland", in_mainland)):
        node = region_named(name).node_at(np.array([longitude]), np.array([latitude]))
        assert (node[0] != OUTSIDE) == expected, f"{place} in {name}"


def test_the_official_node_list_gives_the_official_cells():
    region = region_named("alljapan", nodes=shared("csep/japan.forecast.nodes"))
    assert (len(region), region.approximate) == (20_062, False)
    assert region.box == (23.0, 46.6, 122.4, 147.6)


@pytest.mark.parametrize(
    "raw",
    [
        b"139.05\t35.05\n139.15\t35.05\n",
        "緯度,経度\r\n35.05,139.05\r\n\r\n35.05,139.15\r\n".encode("cp932"),
        "My cells\nlon;lat\n139,05;35,05\n139,15;35,05".encode("utf-16"),
    ],
)
def test_node_lists_are_read_as_people_save_them(tmp_path, raw):
    (tmp_path / "nodes").write_bytes(raw)
    assert region_named("alljapan", nodes=tmp_path / "nodes").has_cells_of(strip(2))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "no rows"),
        ("139.05 35.05\n139.05 35.05\n", "line 2.*repeated"),
        ("139.05 35.05\n139.08 35.05\n", "line 2.*off the 0.1°"),
        ("35.05 139.05\n", "line 1.*swapped"),
        ("139.25 35.25\n139.75 35.25\n140.25 35.25\n", "--cell-degrees 0.5"),
    ],
)
def test_a_faulty_node_list_is_refused_with_its_cause(tmp_path, text, message):
    (tmp_path / "nodes").write_text(text)
    with pytest.raises(ForecastError, match=message):
        region_named("alljapan", nodes=tmp_path / "nodes")


def test_a_grid_too_fine_for_memory_is_refused():
    with pytest.raises(ForecastError, match="larger"):
        region_named("alljapan", cell_deg=0.001)


def test_rounds_have_the_papers_numbers_and_dates():
    quarters = CLASSES["3month"]
    assert quarters.number_at(datetime(2011, 3, 11, 14, 46, tzinfo=JST)) == 6
    assert quarters.window_of(12) == (utc(2012, 8, 1), utc(2012, 11, 1))
    assert CLASSES["3year"].window_of(2) == (utc(2012, 11, 1), utc(2015, 11, 1))
    assert CLASSES["1day"].number_at(datetime(2009, 11, 2, 8, 59, tzinfo=JST)) == 1
    starts = quarters.windows(utc(2009, 11, 2), utc(2010, 8, 1))
    assert [each.start for each in starts] == [utc(2010, 2, 1), utc(2010, 5, 1)]


def test_classes_have_csep_japans_magnitudes_from_any_start():
    short, long = (Round.of(strip(1), name, utc(2015, 2, 1)) for name in ("3month", "3year"))
    assert (short.window.days, short.magnitudes) == (89, MagnitudeBins(4.0, 51))
    assert (long.window.end, long.magnitudes) == (utc(2018, 2, 1), MagnitudeBins(5.0, 41))
    assert CLASSES["3month"].window_from(utc(2023, 11, 30)).end == utc(2024, 2, 29)
