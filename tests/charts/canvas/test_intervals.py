from datetime import UTC, datetime

import pytest

from jmafeed.charts.canvas.intervals import Interval, choose_interval
from jmafeed.charts.flags import INTERVALS
from jmafeed.charts.options import ChartError
from jmafeed.domain.vocabulary import JST
from jmafeed.seismicity.period import Period


def period(start, end):
    return Period(*(datetime.fromisoformat(at).timestamp() for at in (start, end)), (), ())


LEAP_WINTER = period("2023-12-31T16:20Z", "2024-02-29T15:00Z")


@pytest.mark.parametrize("name", INTERVALS)
def test_bars_hold_the_whole_period_and_no_more(name):
    edges = Interval(name).edges_s(LEAP_WINTER, JST)
    assert edges[0] <= LEAP_WINTER.start_s < edges[1]
    assert edges[-2] <= LEAP_WINTER.end_s < edges[-1]


@pytest.mark.parametrize(
    ("name", "zone", "firsts"),
    [
        ("1month", JST, ["2024-01-01 00:00", "2024-02-01 00:00", "2024-03-01 00:00"]),
        ("1month", UTC, ["2023-12-01 00:00", "2024-01-01 00:00", "2024-02-01 00:00"]),
        ("1day", JST, ["2024-01-01 00:00", "2024-01-02 00:00"]),
        ("15min", UTC, ["2023-12-31 16:15", "2023-12-31 16:30"]),
        ("50year", JST, ["2000-01-01 00:00", "2050-01-01 00:00"]),
    ],
)
def test_bars_follow_the_clock_and_calendar_of_the_zone(name, zone, firsts):
    edges = Interval(name).edges_s(LEAP_WINTER, zone)[: len(firsts)]
    assert [f"{datetime.fromtimestamp(at, zone):%Y-%m-%d %H:%M}" for at in edges] == firsts


def test_century_gets_years_by_default_and_refuses_quarter_hours():
    century = period("1919-01-01T00:00Z", "2024-01-01T00:00Z")
    assert choose_interval(None, century).name == "1year"
    with pytest.raises(ChartError, match="longer"):
        Interval("15min").edges_s(century, UTC)
