from dataclasses import replace

import numpy as np
import pytest

from jmafeed.charts.forecasts.forecast import ForecastWithCatalog
from jmafeed.charts.kinds import KINDS
from jmafeed.charts.options import ChartOptions
from jmafeed.charts.render import draw
from jmafeed.forecast.evaluation.suite import evaluate
from tests.support.figures import words_of
from tests.support.forecasts import DAY, START, catalog_of, forecast_of, in_bins, strip

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")


def plotted(name, subject):
    return draw(KINDS[name], subject, ChartOptions())


def test_each_depth_slice_bears_its_own_earthquakes():
    forecast = forecast_of([1, 2, 3, 4], region=strip(2, (0.0, 10.0, 20.0)))
    deep = catalog_of([(START + DAY / 4, 139.15, 35.05, 15, 4.0)])
    figure = plotted("forecast", ForecastWithCatalog(forecast, deep, START + DAY / 2))
    rings = {
        axes.get_title("left"): len(axes.collections[-1].get_offsets()) for axes in figure.axes[:2]
    }
    assert rings == {"Depth 0–10 km": 0, "Depth 10–20 km": 1}
    assert "has not ended" in words_of(figure) and "may be missing" in words_of(figure)


def test_region_across_the_date_line_is_drawn_in_one_piece():
    region = replace(strip(2), longitude=np.array([179.95, -179.95]))
    outcome = ForecastWithCatalog(forecast_of([1, 2], region=region), catalog_of([]), START)
    left_km, right_km = plotted("forecast", outcome).axes[0].get_xlim()
    assert right_km - left_km == pytest.approx(18.2, abs=0.1)


@pytest.mark.parametrize(
    ("counts", "words"), [([0, 0], "No earthquake was observed"), ([1, 1], "the rate is zero")]
)
def test_a_test_with_nothing_to_mark_says_why(counts, words):
    evaluation = evaluate(forecast_of([2, 0]), in_bins(counts), simulations=50)
    assert words in words_of(plotted("tests", evaluation))
