import subprocess
import sys

import numpy as np
import pytest
from matplotlib.path import Path
from matplotlib.text import Text

from jmafeed.charts.canvas import wording
from jmafeed.charts.catalog.profile import Profile
from jmafeed.charts.flags import ImageFormat, Language, Projection, Timezone
from jmafeed.charts.kinds import KINDS, Subject
from jmafeed.charts.maps.coastline import shores
from jmafeed.charts.maps.frame import MapFrame, box_around
from jmafeed.charts.options import CatalogView, ChartError, ChartOptions
from jmafeed.charts.render import draw
from jmafeed.domain.coverage import Box
from jmafeed.domain.rows import EarthquakeRow, Reading, Shaking
from jmafeed.errors import JmafeedError
from jmafeed.seismicity.period import Period
from tests.support.figures import words_of
from tests.support.sequences import START, aftershock_sequence, catalog, covering

# Matplotlib warns of a missing glyph, and of a layout that it could not solve.
pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

CATALOG_KINDS = [name for name, kind in KINDS.items() if kind.subject is Subject.CATALOG]


def view(hypocentres, **others):
    return CatalogView(hypocentres, Period.of(hypocentres), **others)


def plotted(name, hypocentres, **options):
    return draw(KINDS[name], view(hypocentres), ChartOptions(**options))


SEQUENCE = view(aftershock_sequence(600), min_magnitude=2.0)


@pytest.mark.parametrize("name", CATALOG_KINDS)
def test_every_chart_is_drawn_with_its_period_and_zone(name):
    options = ChartOptions(Language.JAPANESE, Timezone.JST)
    svg = draw(KINDS[name], SEQUENCE, options).encode(ImageFormat.SVG).decode()
    assert "2020-01-01 09:00 – " in svg and "(JST, UTC+9)  ·  N = 601" in svg


@pytest.mark.parametrize("name", CATALOG_KINDS)
def test_one_earthquake_of_unknown_size_is_drawn_or_refused_in_a_line(name):
    try:
        figure = plotted(name, catalog([1], magnitude=np.nan, depth_km=np.nan))
    except JmafeedError as error:
        assert "\n" not in str(error)
    else:
        assert "N = 1" in words_of(figure)


def test_without_a_japanese_font_the_chart_is_in_english(monkeypatch, caplog):
    monkeypatch.setattr(wording, "JAPANESE_FONTS", ())
    png = draw(KINDS["count"], SEQUENCE, ChartOptions(Language.JAPANESE)).encode(ImageFormat.PNG)
    assert png == draw(KINDS["count"], SEQUENCE, ChartOptions()).encode(ImageFormat.PNG)
    assert "No Japanese font" in caplog.text


def test_long_list_of_station_codes_stays_on_the_sheet():
    earthquake = EarthquakeRow(START, 37.5, 137.2, 10, 7.6, "7", "rapid", None)
    readings = [Reading(f"{number:07}", None, "1", None, None) for number in range(60)]
    figure = draw(KINDS["intensity"], Shaking(earthquake, readings), ChartOptions())
    assert all(reading.station_code in words_of(figure) for reading in readings)
    assert max(text.get_window_extent().x1 for text in figure.texts) < figure.bbox.x1


def test_name_from_outside_is_neither_a_formula_nor_empty_boxes():
    say = wording.Wording(Language.ENGLISH, Timezone.UTC)
    assert Text()._preprocess_math(say.name(r"$\bad$")) == (r"$\bad$", False)
    assert say.name("\U0010fffd", "1720500") == "1720500"


def test_every_earthquake_gets_a_symbol_by_its_magnitude_and_depth():
    four = catalog(range(4), magnitude=[2, 6, 6, np.nan], depth_km=[5, 5, 400, 5])
    lines = plotted("time-depth", four).axes[0].lines
    small, large, deep, unknown = sorted(lines, key=lambda line: line.get_xdata()[0])
    assert unknown.get_marker() == "+" and small.get_markersize() < large.get_markersize()
    assert small.get_marker() == large.get_marker() != deep.get_marker()
    assert small.get_color() == large.get_color() != deep.get_color()


def test_small_bar_of_energy_survives_a_great_earthquake():
    axes = plotted("energy", catalog([0.5, 1.5], magnitude=[9, -2]), interval="1day").axes[0]
    heights = axes.collections[0].get_paths()[0].vertices[:, 1]
    assert np.isclose(heights, 10**1.8).any() and np.isclose(heights, 10**18.3).any()


def test_uncovered_time_is_shaded_and_explained():
    figure = plotted("count", catalog([1, 9], coverage=(covering((0, 3), (6, 10)),)))
    assert "3.0 days are uncovered" in words_of(figure) and "shaded" in words_of(figure)


@pytest.mark.parametrize(("azimuth", "km"), [(0, 111.2), (90, 0), (180, -111.2), (60, 55.6)])
def test_section_measures_distance_along_its_azimuth(azimuth, km):
    two = view(catalog([0, 1], latitude=[35, 36], longitude=140))
    profile = Profile(two, MapFrame(Box(34, 37, 139, 141), None), azimuth)
    assert np.diff(profile.distance_km)[0] == pytest.approx(km, abs=0.1)


@pytest.mark.parametrize("projection", Projection)
def test_projection_is_true_to_scale_at_the_centre_and_holds_the_box(projection):
    frame = MapFrame(Box(24, 46, 122, 150), projection)
    x, y = frame.project(np.array([136, 136, 136.1, 122.01]), np.array([35, 35.1, 35, 24.01]))
    assert (y[1] - y[0], x[2] - x[0]) == pytest.approx((11.119, 9.109), rel=0.002)
    assert frame.shows(x, y).all()


def test_regional_projection_refuses_the_whole_earth():
    with pytest.raises(ChartError, match="cylindrical"):
        MapFrame(Box(-60, 60, -180, 180), Projection.CONIC)


def test_distant_earthquake_does_not_shrink_japan_and_is_mentioned():
    three = catalog(range(3), latitude=[35, 38, -33], longitude=[139, 142, -72])
    assert box_around(three.latitude, three.longitude).min_latitude > 34
    assert "outside the map: 1" in words_of(plotted("map", three))


@pytest.mark.parametrize(
    ("longitude", "latitude", "land"),
    [(138.73, 35.36, True), (139.85, 35.5, False), (136.1, 35.3, False), (187.7, -13.6, True)],
    ids=["Fuji", "Tokyo Bay", "Lake Biwa", "Samoa, past the date line"],
)
def test_coastline_tells_land_from_water(longitude, latitude, land):
    rings = shores(Box(latitude - 2, latitude + 2, longitude - 2, longitude + 2))
    around = [
        is_land for ring, is_land in rings if Path(ring).contains_point((longitude, latitude))
    ]
    assert [False, *around][-1] is land


def test_list_of_kinds_and_station_reader_import_nothing_heavy():
    code = (
        "import sys, jmafeed.charts.kinds, jmafeed.tables.stations;"
        "print({'numpy', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "set()\n"


@pytest.mark.parametrize(
    ("name", "count", "reason"), [("b-value", 9, "too few"), ("omori", 300, "does not decay")]
)
def test_observations_that_no_law_fits_are_drawn_with_the_reason(name, count, reason, caplog):
    steady = catalog(range(count), magnitude=[7] + [3] * (count - 1))
    figure = draw(KINDS[name], view(steady, min_magnitude=3), ChartOptions())
    assert figure.axes[0].lines and "±" not in words_of(figure)
    assert reason in words_of(figure) and reason in caplog.text
