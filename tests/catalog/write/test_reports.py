"""What synthetic reports say, as the views and the events pass it on."""

import itertools

import pytest

from jmafeed.catalog.event_types import CONTENT_BY_TYPE
from jmafeed.catalog.log import read_events
from jmafeed.catalog.write.links import set_rule
from jmafeed.synthetic import telegram
from tests.support.catalog import add, content, earthquakes, event_types
from tests.support.shaking import (
    FORECAST_ONLY,
    NO_TSUNAMI,
    NOT_OF_TSUNAMIS,
    TSUNAMI_WARNING,
    WARNED,
    commented,
    early_warning,
    long_period,
)
from tests.support.telegram_edits import EVENT_ID as ID

STATIONS = [("9900001", "One", "4")]
FLASH = telegram("VXSE51", ID, max_intensity="3")
REPORT = telegram("VXSE53", ID, stations=STATIONS)
FLASH_AREAS = [("area", "999", "3"), ("prefecture", "99", "3")]
REPORT_AREAS = [("area", "999", "4"), ("city", "9999900", "4"), ("prefecture", "99", "4")]
PREDICTIONS = "type, serial, area_code, intensity_from, intensity_to, or_more, warning"


async def rows(connection, view, columns):
    found = await connection.fetch(f"SELECT {columns} FROM jmafeed.{view}")
    return sorted(map(tuple, found), key=repr)


async def areas(connection):
    return await rows(connection, "area_intensities", "level, code, intensity")


async def reported(connection, type):
    return [event.data for event in await read_events(connection, 0) if event.type == type]


async def test_areas_are_the_flash_s_while_no_full_report_is_in_force(connection):
    await add(connection, FLASH)
    assert await areas(connection) == FLASH_AREAS
    await add(connection, REPORT, telegram("VXSE51", ID, serial=9, max_intensity="3"))
    assert await areas(connection) == REPORT_AREAS
    parents = await rows(connection, "area_intensities", "code, parent_code, name")
    assert ("9999900", "999", "Synthetic City") in parents
    await add(connection, telegram("VXSE53", ID, info_type="cancellation"))
    assert await areas(connection) == FLASH_AREAS
    await add(connection, telegram("VXSE51", ID, serial=9, info_type="cancellation"))
    assert await areas(connection) == []


async def test_a_flash_gives_way_to_the_report_of_another_event_id_once_they_are_one(connection):
    later = "20300101100000"
    await add(connection, REPORT, telegram("VXSE51", later, max_intensity="3"))
    assert await areas(connection) == sorted(FLASH_AREAS + REPORT_AREAS)
    await set_rule(connection, ID, later, "force")
    assert await areas(connection) == REPORT_AREAS
    (earthquake,) = await earthquakes(connection)
    assert set(await rows(connection, "area_intensities", "earthquake_id")) == {(earthquake["id"],)}


async def test_every_early_warning_s_areas_are_kept_and_a_correction_replaces_one(connection):
    await add(
        connection,
        early_warning("VXSE45", ("901", "5+", "6-", WARNED), serial=2, info_type="correction"),
        early_warning("VXSE45", ("901", "7", "7", WARNED), ("902", "4", "4", WARNED), serial=2),
        early_warning("VXSE45", ("901", "4", "over", FORECAST_ONLY)),
        early_warning("VXSE43", ("901", "5-", "不明", WARNED), serial=2),
        early_warning("VXSE45", ("903", "7", "7", WARNED), status="drill"),
    )
    assert await rows(connection, "predicted_intensities", PREDICTIONS + ", in_force") == [
        ("VXSE43", 2, "901", "5-", None, False, True, True),
        ("VXSE45", 1, "901", "4", None, True, False, False),
        ("VXSE45", 2, "901", "5+", "6-", False, True, True),
    ]
    await add(connection, telegram("VXSE45", ID, serial=3, info_type="cancellation"))
    marks = await rows(connection, "predicted_intensities", "type, cancelled")
    assert marks == [("VXSE43", False), ("VXSE45", True), ("VXSE45", True)]


async def test_long_period_stations_are_those_of_the_report_in_force(connection):
    await add(connection, long_period(3, serial=2), long_period(1))
    columns = "jma_event_id, station_code, station_name, class, sva_cm_s"
    assert await rows(connection, "long_period_intensities", columns) == [
        (ID, "9900001", "Tower", 3, 52.5)
    ]
    assert await areas(connection) == []
    await add(connection, telegram("VXSE62", ID, serial=2, info_type="cancellation"))
    assert await rows(connection, "long_period_intensities", columns) == []


async def test_a_tsunami_comment_is_told_from_other_remarks(connection):
    await add(
        connection,
        commented("VXSE51", NOT_OF_TSUNAMIS),
        commented("VXSE52", NO_TSUNAMI),
        commented("VXSE53", TSUNAMI_WARNING, NOT_OF_TSUNAMIS, ("0299", "新しい津波の文。")),
    )
    warning = f"{TSUNAMI_WARNING[1]} 新しい津波の文。"
    assert await rows(connection, "tsunami_comments", "type, tsunami_comment, tsunami_codes") == [
        ("VXSE52", NO_TSUNAMI[1], ["0215"]),
        ("VXSE53", warning, ["0211"]),
    ]
    events = await reported(connection, "intensity.reported")
    assert [each["tsunami_comment"] for each in events] == [None, warning]
    await add(connection, telegram("VXSE53", ID, info_type="cancellation"))
    assert await rows(connection, "tsunami_comments", "type") == [("VXSE52",)]


@pytest.mark.parametrize("step", [1, -1])
async def test_a_cancelled_realtime_series_is_marked_in_either_order(connection, step):
    series = [
        telegram("VXSE47", ID, stations=[("1", "Rock", "4", 4.1)]),
        telegram("VXSE47", ID, info_type="cancellation"),
    ]
    other = telegram("VXSE47", "20300102090012", stations=[("2", "Stone", "3", 3.0)])
    await add(connection, other, *series[::step])
    marks = await rows(connection, "realtime_intensities", "station_code, cancelled")
    assert marks == [("1", True), ("2", False)]


async def test_the_views_do_not_depend_on_the_order(connection, other):
    telegrams = [
        FLASH,
        commented("VXSE53", NO_TSUNAMI, stations=STATIONS),
        commented("VXSE53", TSUNAMI_WARNING, stations=STATIONS, info_type="correction"),
        early_warning("VXSE45", ("901", "4", "4", FORECAST_ONLY)),
        early_warning("VXSE45", ("901", "3", "4", FORECAST_ONLY), info_type="correction"),
        long_period(1),
        long_period(2, serial=2),
    ]
    await add(connection, *telegrams)
    await add(other, *reversed(telegrams), *telegrams)
    expected = await content(connection)
    assert await content(other) == expected
    assert all(rows for view, rows in expected.items() if view != "realtime")


async def test_a_report_that_changes_nothing_still_says_that_its_stations_have_come(connection):
    await add(connection, telegram("VXSE51", ID, max_intensity="4"), telegram("VXSE52", ID))
    before = await event_types(connection)
    await add(connection, REPORT, REPORT)
    assert await event_types(connection) == [*before, "intensity.reported"]
    flash, report = await reported(connection, "intensity.reported")
    (earthquake,) = await earthquakes(connection)
    names = ("earthquake_id", "jma_event_id", "type", "serial", "max_intensity", "station_count")
    assert [flash[name] for name in names] == [earthquake["id"], ID, "VXSE51", None, "4", 0]
    assert [report[name] for name in names] == [earthquake["id"], ID, "VXSE53", 1, "4", 1]
    assert flash["areas"] == [{"code": "999", "name": "Synthetic Area", "intensity": "4"}]


async def test_each_live_report_of_shaking_has_one_event_even_if_late_or_a_cancellation(connection):
    kinds = {
        "intensity.reported": ["VXSE51", "VXSE53", "VXSE62"],
        "early_warning.reported": ["VXSE43", "VXSE44", "VXSE45"],
    }
    for type in [*itertools.chain(*kinds.values()), "VXSE52", "VXSE61"]:
        cancellation = telegram(type, ID, info_type="cancellation")
        await add(connection, cancellation, telegram(type, ID), telegram(type, ID, status="drill"))
    for kind, types in kinds.items():
        events = [CONTENT_BY_TYPE[kind](**data) for data in await reported(connection, kind)]
        assert [(each.type, each.cancelled, each.in_force) for each in events] == [
            (type, newest, newest) for type in types for newest in (True, False)
        ]


async def test_a_warning_s_event_names_the_earthquake_that_it_joined(connection):
    await add(connection, telegram("VXSE53", "20300101090014"))
    await add(connection, early_warning("VXSE45", ("901", "5-", "5+", WARNED)))
    (earthquake,) = await earthquakes(connection)
    (event,) = await reported(connection, "early_warning.reported")
    assert (event["earthquake_id"], event["jma_event_id"]) == (earthquake["id"], ID)
    assert (event["warning"], event["intensity_from"]) == (True, "5-")
    assert [(each["area_code"], each["intensity_to"]) for each in event["areas"]] == [("901", "5+")]
