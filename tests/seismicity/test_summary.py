import csv
import doctest
import importlib
import json
from datetime import datetime

import numpy as np
import pytest

from jmafeed.domain.coverage import Box
from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.seismicity.period import Period
from jmafeed.seismicity.summary import summarize
from tests.support.needs import shared
from tests.support.sequences import catalog, covering, day, gutenberg_richter


def summary_of(hypocentres, start=None, end=None, **options):
    return summarize(hypocentres, Period.of(hypocentres, start, end), **options)


@pytest.mark.parametrize("count", [0, 1, 7])
def test_too_few_earthquakes_give_reasons_and_no_numbers(count):
    summary = summary_of(catalog(range(count)), cell_degrees=0.5)
    assert summary["count"] == count
    missing = {key for key, value in summary.items() if value is None} - {"start", "end"}
    assert missing == set(summary["reasons"]) >= {"b_value", "omori", "fractal", "b_over_time"}
    json.dumps(summary, allow_nan=False)


def test_energy_and_moment_follow_epos_and_pass_over_unknown_magnitudes():
    summary = summary_of(catalog([0, 1, 2], magnitude=[-2.0, np.nan, -2.0]))
    assert summary["energy_j"] == pytest.approx(2 * 10**1.8)
    assert summary["moment_nm"] == pytest.approx(2 * 10**6.1)
    assert (summary["unknown_magnitudes"], summary["max_magnitude"]) == (1, -2.0)


def test_rate_divides_by_covered_time():
    bulletins = (covering((0, 4)), covering((2, 5), (8, 9)))
    summary = summary_of(catalog([1, 2, 3, 6.5], coverage=bulletins), day(0), day(10))
    assert (summary["covered_days"], summary["uncovered_days"]) == (6, 4)
    assert summary["rate_per_day"] == 0.5
    assert "4.0 days are uncovered" in summary["notes"][0]


@pytest.mark.parametrize("coverage", [(), (covering((0, 9), area=Box(30, 33, 129, 132)),)])
def test_period_that_no_bulletin_covers_here_is_said_to_hold_only_felt_earthquakes(coverage):
    summary = summary_of(catalog([1, 2], coverage=coverage))
    assert summary["rate_per_day"] is None
    assert "only felt earthquakes" in summary["notes"][0]


def test_limit_of_a_bulletin_is_noted_only_where_it_matters():
    cut = covering((0, 9), min_magnitude=2.5)
    assert "only M ≥ 2.5" in summary_of(catalog([1, 2], coverage=(cut,)))["notes"][0]
    assert summary_of(catalog([1, 2], coverage=(cut,)), min_magnitude=2.5)["notes"] == []
    assert summary_of(catalog([1, 2], coverage=(cut, covering((0, 5)))))["notes"] == []


def test_cutoff_far_below_completeness_is_used_and_warned_of():
    summary = summary_of(catalog(range(500)), min_magnitude=1.0)
    assert summary["cutoff_magnitude"] == 1.0
    assert "b is too low" in summary["notes"][0]


@pytest.mark.parametrize(
    "name", ["b_value", "completeness", "energy", "fractal", "magnitudes", "omori"]
)
def test_docstring_examples_run(name):
    failed, attempted = doctest.testmod(importlib.import_module(f"jmafeed.seismicity.{name}"))
    assert attempted and not failed


def daily_list_within(south, north, west, east, max_depth_km):
    with shared("catalogs/daily-list-2021-08-to-2024-06-m2.5.csv").open(encoding="utf-8") as file:
        rows = sorted(
            (datetime.fromisoformat(time).timestamp(), *map(float, values))
            for time, *values, _ in list(csv.reader(file))[1:]
        )
    inside = [
        row
        for row in rows
        if south <= row[1] <= north and west <= row[2] <= east and row[3] <= max_depth_km
    ]
    return Hypocentres(*np.array(inside).T)


def test_kanto_has_its_known_b_value():
    kanto = daily_list_within(34.5, 37, 138.5, 141.5, 100)
    assert summary_of(kanto, min_magnitude=2.5)["b_value"] == pytest.approx(0.76, abs=0.01)


def test_noto_sequence_decays_like_an_ordinary_one():
    omori = summary_of(daily_list_within(36.9, 38.1, 136.3, 138, 40), min_magnitude=3)["omori"]
    assert omori["mainshock_time"].startswith("2024-01-01T07:10:22")
    assert 0.9 < omori["p"] < 1.5  # the range that Utsu, Ogata and Matsu'ura (1995) call usual


@pytest.mark.parametrize(("cut_from_day", "completeness"), [(20, 2.5), (99, 1.2)])
def test_completeness_is_not_below_the_cut_of_a_bulletin_that_matters(cut_from_day, completeness):
    days, magnitude = np.linspace(0, 100, 200_000), gutenberg_richter(200_000, lowest=1.0, seed=1)
    listed = (days < cut_from_day) | (magnitude > 2.45)
    bulletins = covering((0, cut_from_day)), covering((0, 100), min_magnitude=2.5)
    summary = summary_of(catalog(days[listed], magnitude=magnitude[listed], coverage=bulletins))
    assert summary["completeness_magnitude"] == pytest.approx(completeness, abs=0.21)
    assert summary["b_value"] == pytest.approx(1, abs=0.04)
