import json
import math
from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy import stats

from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.evaluation import simulation
from jmafeed.forecast.evaluation.suite import evaluate
from jmafeed.forecast.formats.files import read_forecast, write_forecast
from jmafeed.forecast.formats.packing import as_stored
from jmafeed.forecast.grid.gridded import Factored
from jmafeed.forecast.grid.schedule import Window
from tests.support.forecasts import DAY, START, catalog_of, forecast_of, in_bins, strip


def tested(rates, counts, against=None, **options):
    other = forecast_of(against, "other") if against else None
    outcome = evaluate(forecast_of(rates), in_bins(counts), other, **options).as_json()
    return json.loads(json.dumps(outcome, allow_nan=False))


tested.__test__ = False


@pytest.mark.parametrize(
    ("rates", "counts", "published"),
    [
        ([0.1], [1], -2.402585),
        ([0.01], [1], -4.615170),
        ([0.01], [0], -0.01),
        ([0.8, 0.2], [1, 0], -1.223144),
        ([0.7, 0.3], [1, 0], -1.356675),
        ([0.8, 0.2], [0, 1], -2.609438),
    ],
)
def test_log_likelihoods_of_the_kanto_paper(rates, counts, published):
    assert tested(rates, counts)["log_likelihood"] == pytest.approx(published, abs=5e-7)


@pytest.mark.parametrize(
    ("rates", "published"),
    [([1, 0, 1, 1], -0.614), ([0.25, 0.1, 0.05, 0.1], 0.5), ([0.5, 0.2, 0.1, 0.2], 0.693)],
)
def test_information_gains_of_the_kanto_paper(rates, published):
    gain = tested(rates, [1, 0, 0, 0], [0.25] * 4)["tests"]["T"]["information_gain"]
    assert gain == pytest.approx(published, abs=5e-4)


@pytest.mark.parametrize("factored", [False, True])
@pytest.mark.parametrize("counts", [[[1, 0], [0, 2], [0, 0]], [[3, 1], [1, 1], [0, 0]]])
def test_quantiles_equal_those_found_by_listing_every_catalog(factored, counts, monkeypatch):
    monkeypatch.setattr(simulation, "BATCH", 30_000)
    cells, shares = np.array([1.5, 0.6, 0.0]), np.array([0.7, 0.3])
    forecast = forecast_of(np.outer(cells, shares))
    if factored:
        forecast = replace(forecast, rates=Factored(cells, shares))
    rates, seen = np.outer(cells, shares).ravel()[:4], np.ravel(counts)[:4]
    catalogs = np.array(list(product(range(12), repeat=4)))
    scores = stats.poisson.logpmf(catalogs, rates).sum(axis=1)
    chance, no_likelier = np.exp(scores), scores <= stats.poisson.logpmf(seen, rates).sum() + 1e-9
    as_many = catalogs.sum(axis=1) == seen.sum()
    tests = evaluate(forecast, in_bins(counts), simulations=40_000).tests
    assert tests["L"].figures["quantile"] == pytest.approx(chance[no_likelier].sum(), abs=0.008)
    assert tests["CL"].figures["quantile"] == pytest.approx(
        chance[no_likelier & as_many].sum() / chance[as_many].sum(), abs=0.008
    )


def test_equally_likely_catalogs_are_ties():
    tests = tested([0.013] * 300, [1] * 40 + [0] * 260)["tests"]
    assert tests["S"]["quantile"] == tests["CL"]["quantile"] == tests["M"]["quantile"] == 1


def test_a_forecast_scores_the_same_when_stored_and_when_read_from_its_file(tmp_path):
    def of_cells(*cells):
        rates = Factored(np.array(cells), 10 ** (-0.09 * np.arange(8)))
        return replace(forecast_of(rates.table()), rates=rates)

    def from_file(forecast):
        write_forecast(forecast, tmp_path / "forecast.xml")
        return read_forecast(tmp_path / "forecast.xml")

    def scores(forecast, against):
        tests = evaluate(forecast, in_bins([[1, 0, 1, 1], [0] * 4, [0] * 4]), against).tests
        return {name: test.as_json() for name, test in tests.items()}

    made = of_cells(1 / 7, 1 / 3, 1 / 11), of_cells(1 / 6, 1 / 6, 1 / 6)
    stored = [as_stored(each) for each in made]
    expected = {name: pytest.approx(test, abs=1e-4) for name, test in scores(*made).items()}
    assert scores(*stored) == expected
    assert scores(*map(from_file, stored)) == expected


def test_each_test_rejects_its_own_kind_of_fault():
    def rejected(counts):
        tests = tested([[18, 2], [1.8, 0.2]], counts)["tests"]
        return {name for name in "NMS" if not tests[name]["passed"]}

    assert rejected([[18, 2], [2, 0]]) == set()
    assert rejected([[54, 6], [5, 1]]) == rejected([[4, 0], [0, 0]]) == {"N"}
    assert rejected([[10, 10], [1, 1]]) == {"M"}
    assert rejected([[10, 1], [10, 1]]) == {"S"}


def test_the_seed_fixes_the_result():
    def quantile(seed):
        return tested([0.5, 1.1, 2.3], [2, 0, 1], seed=seed)["tests"]["L"]["quantile"]

    assert quantile(1) == quantile(1) != quantile(2)


def test_with_no_earthquakes_only_n_and_l_have_a_result():
    tests = tested([0.5, 0.5], [0, 0], [1, 1])["tests"]
    assert (tests["N"]["delta1"], tests["N"]["delta2"]) == (1, pytest.approx(math.exp(-1)))
    assert (tests["L"]["quantile"], tests["L"]["verdict"]) == (1, "not rejected")
    for name in ("CL", "M", "S", "T", "W"):
        assert tests[name]["passed"] is None
        assert "no earthquake" in tests[name]["note"]


@pytest.mark.parametrize("rates", [[1, 0], [0, 0]])
def test_an_earthquake_where_the_rate_is_zero_rejects_the_forecast(rates):
    outcome = tested(rates, [1, 1], [1, 1])
    assert outcome["log_likelihood"] is None
    for name in ("L", "CL", "S", "T", "W"):
        assert outcome["tests"][name]["passed"] is False
        assert "minus infinity" in outcome["tests"][name]["note"]
    assert tested([1, 1], [1, 1], rates)["tests"]["T"]["passed"] is True
    assert tested(rates, [1, 1], rates)["tests"]["T"]["passed"] is None


def test_a_forecast_gains_nothing_over_itself():
    tests = tested([1, 2], [2, 1], [1, 2])["tests"]
    assert (tests["T"]["information_gain"], tests["T"]["passed"]) == (0, True)
    assert tests["W"]["passed"] is None


def test_only_the_worse_of_two_forecasts_is_rejected():
    better, worse = [15, 5, 1], [1, 5, 15]
    for name in "TW":
        assert tested(better, better, worse)["tests"][name]["passed"] is True
        assert tested(worse, better, better)["tests"][name]["passed"] is False


def test_cells_may_be_listed_in_another_order_but_must_be_the_same():
    backwards = replace(strip(3), longitude=strip(3).longitude[::-1])
    one, catalog = forecast_of([1, 2, 3]), in_bins([2, 0, 1])
    same = evaluate(one, catalog, forecast_of([3, 2, 1], region=backwards))
    assert same.tests["T"].figures["information_gain"] == 0
    with pytest.raises(ForecastError, match="cells differ"):
        evaluate(one, catalog, forecast_of([1, 2]))
    later = replace(one, round=replace(one.round, window=Window(START, START + 2 * DAY)))
    with pytest.raises(ForecastError, match="2024-02-03"):
        evaluate(one, catalog, later)


def test_a_window_holds_its_start_but_not_its_end():
    times = (START - DAY / 1e6, START, START + DAY)
    catalog = catalog_of((time, 139.05, 35.05, 10, 4.0) for time in times)
    assert evaluate(forecast_of([1]), catalog).observed.earthquakes.time_s == [START.timestamp()]


def test_a_running_round_meets_the_elapsed_share_of_the_forecast():
    early, late = (tested([8], [2], now=START + share * DAY) for share in (0.25, 0.75))
    assert (early["expected"], early["observed"], early["elapsed_share"]) == (2, 0, 0.25)
    assert (late["expected"], late["observed"]) == (6, 2)


def test_a_window_that_has_not_begun_passes_no_test():
    result = tested([8], [0], now=START - DAY)
    assert {(each["passed"], each["note"]) for each in result["tests"].values()} == {
        (None, "the window has not begun")
    }
