from statistics import mean, variance

import pytest

from jmafeed.forecast.evaluation.suite import evaluate
from tests.support.forecasts import DAY, START, catalog_of, covering, forecast_of

FORECAST = forecast_of([2.0])


def results_after(counts, *coverage):
    """`counts` maps days from START to their numbers of earthquakes."""
    rows = [
        (START + (day + 0.9) * DAY, 139.05, 35.05, 10, 4.0)
        for day, count in counts.items()
        for _ in range(count)
    ]
    elsewhere = [(START - DAY, 150, 35.05, 10, 4.0), (START - DAY, 139.05, 35.05, 10, 3.9)]
    return evaluate(FORECAST, catalog_of(rows + elsewhere, *coverage), simulations=10).tests


def test_the_variance_comes_from_the_wholly_covered_windows_before_the_round():
    counts = {-9: 40, -8: 1, -6: 50, -4: 12, -1: 2, 0: 7, 1: 90}
    tests = results_after(counts, covering(-8.5, -6), covering(-5, 3))
    past = [1, 0, 0, 12, 0, 0, 2]
    assert tests["NB"].figures["variance"] == pytest.approx(2 * variance(past) / mean(past))
    assert (tests["N"].passed, tests["NB"].passed) == (False, True)


def test_a_past_that_is_no_more_varied_than_poisson_gives_the_n_test():
    tests = results_after(dict.fromkeys(range(-6, 1), 2), covering(-6, 1))
    assert tests["NB"].figures == tests["N"].figures | {"variance": 2}


@pytest.mark.parametrize(("counts", "first_day"), [({-1: 9}, -4), ({}, -20)])
def test_too_short_or_empty_a_past_gives_no_result(counts, first_day):
    result = results_after(counts, covering(first_day, 1))["NB"]
    assert result.passed is None
    assert f"there are {-first_day}" in result.note
