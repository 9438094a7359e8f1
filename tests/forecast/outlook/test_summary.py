from datetime import timedelta

import numpy as np
import pytest

from jmafeed.domain.coverage import Coverage
from jmafeed.domain.selection import select
from jmafeed.forecast.errors import TooLittleCatalog
from jmafeed.forecast.outlook.activity import Activity
from jmafeed.forecast.outlook.area import OutlookArea
from jmafeed.forecast.outlook.summary import caveats_of, make_outlook
from tests.support.forecasts import DAY, START, catalog_of

HOUR = timedelta(hours=1)
CIRCLE = OutlookArea.circle(36, 140, 80)
YEARS = (START - 1000 * DAY, START - 2 * DAY)
LISTED = (Coverage((YEARS,), 2.5),)


def steady(cut_off=2.5):
    """One M4 in 20 days, with b = 0.9, all within the circle."""
    random, count = np.random.default_rng(0), round(50 * 10 ** (0.9 * (4 - cut_off)))
    sizes = cut_off - 0.05 - np.log10((np.arange(count) + 0.5) / count) / 0.9
    return [
        (START - random.uniform(2, 1000) * DAY, *random.normal([140, 36], 0.15), 10, size)
        for size in sizes.round(1)
    ]


def sequence(age, aftershocks, magnitude=7.0):
    lags = np.geomspace(0.1, 0.9, aftershocks)
    later = [(START - age * (1 - lag), 140.05, 36, 10, 4.6) for lag in lags]
    return [(START - age, 140, 36, 10, magnitude), *later]


def outlook(rows, days=7, magnitude=4, area=CIRCLE, coverage=LISTED):
    activity = Activity.of(catalog_of(rows, *coverage), area, START, magnitude)
    return make_outlook(activity, days, magnitude)


@pytest.mark.parametrize("cut_off", [2.5, 4.5])
def test_a_quiet_time_has_about_the_normal_chance_whatever_the_cut_off(cut_off):
    found = outlook(steady(cut_off), coverage=[Coverage((YEARS,), cut_off)])
    assert found.expected == pytest.approx(7 / 20, rel=0.35)
    # The same number comes in clusters, so in fewer weeks than by a Poisson law.
    assert 0.7 < found.normal_probability / (1 - np.exp(-7 / 20)) < 1
    assert 0.6 < found.times_normal < 1.3
    assert found.lower == 0


def test_a_sequence_is_learned_from_and_its_range_is_far_wider_than_poisson():
    weak, strong = (outlook(steady() + sequence(DAY, count)) for count in (2, 80))
    assert strong.expected > 5 * weak.expected
    assert strong.upper - strong.lower > 3 * 4 * strong.expected**0.5
    assert outlook(steady() + sequence(DAY, 80), magnitude=6).times_normal > 30


def test_the_chance_falls_with_magnitude_time_and_distance():
    rows = steady() + sequence(HOUR, 10)
    chances = [outlook(rows, magnitude=each).probability for each in (4, 5, 6, 7, 8, 9)]
    assert chances == sorted(set(chances), reverse=True)
    assert outlook(rows, days=1).expected < outlook(rows).expected < outlook(rows, 30).expected
    assert outlook(steady() + sequence(20 * DAY, 10)).expected < outlook(rows).expected / 5
    aside = OutlookArea.circle(36, 142.2, 80)
    assert 0 < outlook(rows, area=aside).expected < outlook(rows).expected / 20


def test_nothing_from_the_start_on_is_learned_from():
    later = [(START + hours * HOUR, 140, 36, 10, 7.5) for hours in (0, 1)]
    assert outlook(steady() + later) == outlook(steady())


def test_silence_after_the_catalog_ends_is_no_sign_of_a_weak_sequence():
    rows = sequence(10 * DAY, 0)
    ended, silent = (Coverage(((YEARS[0], end),), 2.5) for end in (START - 10 * DAY, START))
    history = [row for row in steady() if row[0] < START - 10 * DAY]
    unknown, weak = (outlook(history + rows, coverage=[each]) for each in (ended, silent))
    assert unknown.expected > 2 * weak.expected
    activity = Activity.of(catalog_of(history + rows, ended), CIRCLE, START)
    assert "The catalog ends about 2024-01-22" in caveats_of(activity, CIRCLE, 4)[0]


def test_telegrams_alone_serve_after_a_large_earthquake_and_not_otherwise():
    found = outlook(sequence(HOUR, 8, 7.6), coverage=[])
    assert (found.probability > 0.99, found.times_normal) == (True, None)
    with pytest.raises(TooLittleCatalog, match="28 days"):
        outlook(sequence(HOUR, 0, 4.0), coverage=[])
    with pytest.raises(TooLittleCatalog, match="around the area"):
        outlook(steady(), area=OutlookArea.circle(-33, -71, 100))


@pytest.mark.parametrize(
    ("filters", "inside"),
    [
        ({}, [1, 1, 1, 0]),
        ({"maxdepth": 30}, [1, 0, 1, 0]),
        ({"minlatitude": 36.5}, [0, 0, 1, 0]),
        ({"minlongitude": 170, "maxlongitude": -170}, [0, 0, 0, 1]),
        ({"latitude": 36, "longitude": 140, "maxradius": 1}, [1, 1, 1, 0]),
        ({"latitude": 36, "longitude": 140, "minradius": 0.5, "maxradius": 0.99}, [0, 0, 0, 0]),
        ({"polygon": [(139, 35), (142, 35), (139, 37.5)]}, [1, 1, 0, 0]),
    ],
)
def test_an_area_holds_what_its_filters_pass(filters, inside):
    places = [(140, 36, 10), (140.1, 36, 50), (140, 37, 10), (-175, 36, 10)]
    catalog = catalog_of((START + n * HOUR, *place, 5) for n, place in enumerate(places))
    assert OutlookArea(select(**filters)).holds(catalog).tolist() == inside
