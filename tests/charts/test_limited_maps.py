import pytest

from jmafeed.charts.forecasts.forecast import ForecastWithCatalog
from jmafeed.charts.kinds import KINDS
from jmafeed.charts.options import ChartError, ChartOptions
from jmafeed.charts.render import draw
from jmafeed.domain.coverage import Box
from jmafeed.domain.rows import EarthquakeRow, Reading, Shaking
from tests.support.figures import words_of
from tests.support.forecasts import START, forecast_of, in_bins

NOTO = Box(36.7, 38.2, 136.2, 138.2)


def test_intensity_map_of_an_area_counts_only_its_stations(caplog):
    earthquake = EarthquakeRow(START, 37.5, 137.2, 10, 7.6, "7", "rapid", None)
    readings = [Reading("1", None, "6", 37.4, 137.0), Reading("2", None, "3", 35.7, 139.7)]
    readings += [Reading(f"{code}", None, "1", None, None) for code in range(1000, 1500)]
    words = words_of(
        draw(KINDS["intensity"], Shaking(earthquake, readings), ChartOptions(area=NOTO))
    )
    assert "6  (1)" in words and "3  (1)" not in words and "outside the map: 1." in words
    assert "1099" in words and "1100" not in words and "(500)" in words
    assert "jmafeed" not in words and "`jmafeed stations`" in caplog.text


def test_numbered_stations_are_of_one_size_whatever_their_class():
    earthquake = EarthquakeRow(START, 37.5, 137.2, 10, 7.6, "7", "rapid", None)
    classes = ("5+", "6-", "7")
    readings = [Reading(each, None, each, 37 + n / 5, 137.0) for n, each in enumerate(classes)]
    axes = draw(KINDS["intensity"], Shaking(earthquake, readings), ChartOptions(area=NOTO)).axes[0]
    sizes = [line.get_markersize() for line in axes.lines if line.get_marker() == "o"]
    assert len(sizes) == 3 and len(set(sizes)) == 1
    figures = [text for text in axes.texts if text.get_text() in classes]
    assert [text.get_bbox_patch() for text in figures] == [None] * 3


def test_forecast_map_of_an_area_that_the_forecast_lacks_is_refused():
    outcome = ForecastWithCatalog(forecast_of([3.0, 0.5], "steep"), in_bins([3, 1]), START)
    with pytest.raises(ChartError, match="expects no earthquake in the area"):
        draw(KINDS["forecast"], outcome, ChartOptions(area=NOTO))
