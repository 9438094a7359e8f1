from datetime import timedelta

import numpy as np
import pytest

from jmafeed.charts.canvas.sheet import Sheet
from jmafeed.charts.catalog.profile import EAST, chosen_profile
from jmafeed.charts.flags import MechanismAxes
from jmafeed.charts.kinds import KINDS
from jmafeed.charts.maps.frame import MapFrame
from jmafeed.charts.options import CatalogView, ChartError, ChartOptions
from jmafeed.charts.render import draw
from jmafeed.domain.coverage import Box
from jmafeed.domain.mechanisms import NodalPlane, PlacedMechanism, double_couple
from jmafeed.seismicity.period import Period
from tests.support.figures import words_of
from tests.support.sequences import START, catalog, gutenberg_richter

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

FOUR = catalog(
    range(4),
    latitude=[35.5, 35.5, 35.5, 36.5],
    longitude=[140, 140.1, 140.5, 140],
    depth_km=[5, 15, 25, 35],
    magnitude=[2, 4, 6, 6],
)
NORTHWARD = (140, 35, 140, 36)


def plotted(name, hypocentres=FOUR, mechanisms=(), **options):
    view = CatalogView(hypocentres, Period.of(hypocentres), mechanisms=mechanisms)
    return draw(KINDS[name], view, ChartOptions(**options))


def symbols_in_time_order(figure):
    return sorted(figure.axes[0].lines, key=lambda line: line.get_xdata()[0])


def test_breaks_and_sizes_are_those_given():
    figure = plotted(
        "time-depth",
        depth_breaks=(12.5,),
        time_breaks=(START + timedelta(days=2.5),),
        symbol_sizes=(2, 8),
        symbol_magnitudes=(2, 4),
    )
    first, second, third, last = symbols_in_time_order(figure)
    assert [each.get_marker() for each in (first, second, last)] == ["o", "^", "^"]
    assert first.get_color() == third.get_color() != last.get_color()
    assert first.get_markersize() == 2 and second.get_markersize() == pytest.approx(8 * 1.15)
    assert "< 12.5 ≥ 12.5" in words_of(figure) and "2020-01-03 12:00 –" in words_of(figure)


def test_axes_end_where_they_are_told_to():
    assert plotted("count", y_range=(0, 50)).axes[0].get_ylim() == (0, 50)
    assert plotted("b-value", x_range=(1, 9)).axes[0].get_xlim() == (1, 9)
    figure = plotted("time-depth", depth_range=(0, 20))
    assert figure.axes[0].get_ylim() == (20, 0) and "depth axis: 2" in words_of(figure)
    with pytest.raises(ChartError, match="logarithmic"):
        plotted("energy", y_range=(0, 1e15))


def test_section_between_two_points_leaves_out_what_is_beside_or_beyond_it():
    sheet = Sheet(ChartOptions(line=NORTHWARD, width_km=20), None, "", {})
    frame = MapFrame(Box(34, 37, 139, 141), None)
    profile = chosen_profile(sheet, CatalogView(FOUR, Period.of(FOUR)), frame, EAST)
    # A degree of latitude is 111.2 km. The second earthquake is 9 km aside, and the third 45 km.
    assert profile.length_km == pytest.approx(111.2, abs=0.1)
    assert profile.distance_km == pytest.approx([55.6, 55.6, np.nan, np.nan], abs=0.1, nan_ok=True)


@pytest.mark.parametrize("name", ["section", "overview"])
def test_true_scale_makes_a_kilometre_as_long_down_as_along(name):
    figure = plotted(name, line=NORTHWARD, width_km=20, true_scale=True)
    figure.draw_without_rendering()
    axes = figure.axes[1]
    along, down = np.diff(axes.transData.transform([(0, 0), (10, 10)]), axis=0)[0]
    assert along == pytest.approx(-down) and "section A–B: 2 (width: 20 km)" in words_of(figure)


def bars(axes, letter):
    """The rightward and upward reach of each bar of that axis, as shares of a whole bar."""
    found = [each for each in axes.collections if each.get_gid() == f"{letter}-axes"]
    return [path.vertices[1] / 13 for each in found for path in each.get_paths()]


def test_p_and_t_axes_are_projected_on_the_map_and_on_the_section():
    # Slip up a plane that dips 30° to the east: P plunges 15° westward, and T 75° eastward.
    thrust = double_couple(NodalPlane(0, 30, 90))._replace(agency="NIED")
    placed = (PlacedMechanism(1, START, 35.5, 140.0, 5.0, 6.0, thrust),)
    cos, sin = np.cos(np.radians(15)), np.sin(np.radians(15))
    on_map = plotted("map", mechanisms=placed)
    assert bars(on_map.axes[0], "p")[0] == pytest.approx((-cos, 0), abs=0.001)
    assert bars(on_map.axes[0], "t")[0] == pytest.approx((sin, 0), abs=0.001)
    assert "Mechanisms: NIED" in words_of(on_map)
    section = plotted("section", mechanisms=placed, mechanism_axes=MechanismAxes.TENSION).axes[1]
    assert bars(section, "t")[0] == pytest.approx((sin, -cos)) and not bars(section, "p")


def test_agency_is_credited_unless_the_data_is_synthetic():
    assert "Data: Japan Meteorological Agency" in words_of(plotted("count", agency="JMA"))
    assert "Data: USGS" in words_of(plotted("count", agency="USGS"))
    assert "Data:" not in words_of(plotted("count", agency="JMA", synthetic=True))


def test_chart_warns_of_two_b_values_and_leaves_the_advice_to_the_log(caplog):
    magnitude = gutenberg_richter(40_000)
    detected = magnitude[magnitude >= np.linspace(3.5, 2, 40_000)]
    hypocentres = catalog(range(len(detected)), magnitude=detected)
    view = CatalogView(hypocentres, Period.of(hypocentres), min_magnitude=2.0)
    words = words_of(draw(KINDS["b-value"], view, ChartOptions()))
    assert "disagrees with b-positive" in words and "--" not in words
    assert "--minmagnitude" in caplog.text


def test_the_letter_at_the_end_of_a_line_keeps_off_the_scale_bar():
    view = CatalogView(FOUR, Period.of(FOUR), box=Box(35, 37, 139, 141.5))
    figure = draw(KINDS["section"], view, ChartOptions(line=(139.1, 36.97, 141, 35.1)))
    figure.draw_without_rendering()
    boxes = {text.get_text(): text.get_window_extent() for text in figure.axes[0].texts}
    (scale,) = (box for label, box in boxes.items() if label.endswith(" km"))
    assert not boxes["A"].overlaps(scale) and boxes["A"].y0 < scale.y0
