from datetime import UTC, datetime

import pytest

from jmafeed.telegram.parser import parse
from tests.support.telegram_edits import edited


def prefecture(area_code, category, rest=""):
    return (
        f"<Pref><Name>P</Name><Code>9170</Code><Area><Name>A</Name><Code>{area_code}</Code>"
        f"<Category><Kind><Code>{category}</Code></Kind></Category>{rest}</Area></Pref>"
    )


@pytest.mark.parametrize(
    ("lower", "upper", "expected"),
    [
        ("4", "5-", ("4", "5-", False)),
        ("5-", "over", ("5-", None, True)),
        ("不明", "不明", (None, None, False)),
    ],
)
def test_a_forecast_is_a_range_and_never_an_observation(lower, upper, expected):
    edit = {"<From>.*</To>": f"<From>{lower}</From><To>{upper}</To>"}
    report = parse(edited("VXSE45", edit, max_intensity="4"))
    assert tuple(dict(report.forecast.max_intensity).values()) == expected
    assert (report.max_intensity, report.warnings) == (None, ())


def test_an_early_warning_may_have_no_forecast():
    assert parse(edited("VXSE44")).forecast is None


def test_a_prefecture_may_be_repeated_for_each_of_its_areas():
    arrival = "<ArrivalTime>2030-01-01T09:00:31+09:00</ArrivalTime>"
    areas = prefecture(390, "11") + prefecture(391, "00", arrival) + prefecture(392, "19")
    report = parse(edited("VXSE43", {"</Forecast>": areas + "</Forecast>"}, max_intensity="5-"))
    assert [(a.code, a.warning, a.arrived, a.plum) for a in report.forecast.areas] == [
        ("390", True, True, False),
        ("391", False, False, False),
        ("392", True, False, True),
    ]
    assert {area.prefecture_code for area in report.forecast.areas} == {"9170"}
    assert report.forecast.areas[1].arrival_time == datetime(2030, 1, 1, 0, 0, 31, tzinfo=UTC)
