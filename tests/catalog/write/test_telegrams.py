"""Appending synthetic telegrams."""

import asyncio
import gzip

import pytest

from jmafeed.catalog.event_types import CONTENT_BY_TYPE
from jmafeed.catalog.log import read_events
from jmafeed.synthetic import telegram
from tests.support.catalog import add, earthquakes, event_types

ID = "20300101120010"
REPORTED = "intensity.reported"
STATIONS = [("9900001", "One", "3"), ("9900002", "Two", "5+")]


async def only(connection):
    (earthquake,) = await earthquakes(connection)
    return earthquake


async def test_a_report_makes_an_earthquake_its_stations_and_an_event(connection):
    raw = telegram("VXSE53", ID, latitude=35.6, longitude=140.1, magnitude=5.2, stations=STATIONS)
    assert await add(connection, raw) == ["accepted"]

    earthquake = await only(connection)
    assert earthquake["time"].isoformat() == "2030-01-01T03:00:00+00:00"
    stated = [earthquake[name] for name in ("latitude", "longitude", "magnitude", "max_intensity")]
    assert stated == [35.6, 140.1, 5.2, "5+"]
    assert (earthquake["quality"], earthquake["revision"]) == ("rapid", 1)
    stations = await connection.fetch(
        "SELECT station_code, station_name, intensity FROM jmafeed.intensities ORDER BY 1"
    )
    assert [tuple(row) for row in stations] == STATIONS
    assert await connection.fetchval("SELECT xml FROM jmafeed.telegrams") == raw
    event, reported = await read_events(connection, 0)
    assert (event.type, event.subject) == ("earthquake.created", str(earthquake["id"]))
    assert (reported.type, reported.subject) == (REPORTED, event.subject)
    assert CONTENT_BY_TYPE[event.type].model_validate(event.data).magnitude == 5.2


async def test_the_same_telegram_in_another_form_is_a_repeat(connection):
    raw = telegram("VXSE53", ID)
    forms = raw, raw, raw.replace(b">\n<", b">\r\n  <"), gzip.compress(raw)
    assert await add(connection, *forms) == ["accepted", "repeated", "repeated", "repeated"]
    assert await connection.fetchval("SELECT count(*) FROM jmafeed.telegrams") == 1
    assert await event_types(connection) == ["earthquake.created", REPORTED]


async def test_a_telegram_that_changes_nothing_makes_no_update(connection):
    await add(connection, *(telegram("VXSE53", ID, serial=serial) for serial in (1, 2)))
    assert await event_types(connection) == ["earthquake.created", REPORTED, REPORTED]
    assert await connection.fetchval("SELECT count(*) FROM jmafeed.origins") == 2


async def test_quality_outranks_recency(connection):
    await add(
        connection,
        telegram("VXSE61", ID, latitude=35.25, magnitude=6.1),
        telegram("VXSE53", ID, serial=200, magnitude=6.4, stations=STATIONS),
        telegram("VXSE45", ID, magnitude=5.0, max_intensity="7"),
    )
    earthquake = await only(connection)
    assert [earthquake[name] for name in ("quality", "latitude", "magnitude", "max_intensity")] == [
        *("reviewed", 35.25, 6.1, "5+")
    ]
    preferred = await connection.fetch("SELECT source FROM jmafeed.origins WHERE preferred")
    assert [row["source"] for row in preferred] == ["VXSE61"]


async def test_a_correction_replaces_the_report_and_its_stations(connection):
    await add(
        connection,
        telegram("VXSE53", ID, info_type="correction", magnitude=4.5, stations=STATIONS[:1]),
        telegram("VXSE53", ID, magnitude=5.5, stations=STATIONS),
    )
    earthquake = await only(connection)
    assert (earthquake["magnitude"], earthquake["max_intensity"]) == (4.5, "3")
    assert await connection.fetchval("SELECT count(*) FROM jmafeed.intensities") == 1


async def test_cancellation_withdraws_the_earthquake_but_not_its_history(connection):
    await add(connection, telegram("VXSE53", ID, stations=STATIONS))
    before = await connection.fetchval("SELECT clock_timestamp()")
    await add(connection, telegram("VXSE53", ID, info_type="cancellation"))

    assert await earthquakes(connection) == []
    assert await connection.fetch("SELECT * FROM jmafeed.intensities") == []
    assert await event_types(connection) == [
        "earthquake.created",
        REPORTED,
        "earthquake.cancelled",
        REPORTED,
    ]
    known = "SELECT jma_event_id FROM jmafeed.earthquakes_as_of($1)"
    assert await connection.fetchval(known, before) == ID


async def test_cancellation_before_its_report_still_cancels(connection):
    await add(connection, telegram("VXSE45", ID, info_type="cancellation"), telegram("VXSE45", ID))
    assert await earthquakes(connection) == []
    assert await event_types(connection) == ["early_warning.reported"] * 2


async def test_cancellation_touches_only_its_own_type(connection):
    await add(
        connection,
        telegram("VXSE52", ID, magnitude=4.8),
        telegram("VXSE53", ID, magnitude=5.0),
        telegram("VXSE53", ID, info_type="cancellation"),
    )
    assert (await only(connection))["magnitude"] == 4.8


@pytest.mark.parametrize("status", ["drill", "test", "CCA"])
async def test_only_live_telegrams_reach_the_catalog(connection, status):
    drills = (telegram(type, ID, status=status, stations=STATIONS) for type in ("VXSE47", "VXSE53"))
    assert await add(connection, *drills) == ["accepted", "accepted"]
    for view in ("earthquakes", "origins", "intensities", "realtime_intensities", "events"):
        assert await connection.fetch(f"SELECT * FROM jmafeed.{view}") == []


async def test_a_drill_cannot_cancel_a_live_report(connection):
    drill = telegram("VXSE53", ID, status="drill", info_type="cancellation")
    await add(connection, telegram("VXSE53", ID), drill)
    assert len(await earthquakes(connection)) == 1


async def test_a_placeholder_is_no_location_and_never_replaces_one(connection):
    await add(connection, telegram("VXSE45", ID, placeholder=True))
    earthquake = await only(connection)
    assert [earthquake[name] for name in ("latitude", "depth_km", "magnitude")] == [None] * 3
    assert earthquake["location_note"] == "placeholder"
    assert await connection.fetch("SELECT * FROM jmafeed.origins") == []

    await add(connection, telegram("VXSE45", ID, serial=2, latitude=36.0))
    await add(connection, telegram("VXSE47", ID, serial=3, placeholder=True))
    assert (await only(connection))["latitude"] == 36.0


async def test_bedrock_values_never_become_observed_intensities(connection):
    rows = [("R1", "Rock", "6+", 6.1), ("R2", "Stone", "0", -0.4)]
    await add(connection, telegram("VXSE47", ID, stations=rows))
    assert (await only(connection))["max_intensity"] is None
    assert await connection.fetch("SELECT * FROM jmafeed.intensities") == []
    stored = await connection.fetch(
        "SELECT station_code, station_name, intensity, k FROM jmafeed.realtime_intensities"
    )
    assert sorted(map(tuple, stored)) == rows
    created, reported = await read_events(connection, 0)
    assert (reported.type, reported.subject) == ("realtime_intensity.reported", created.subject)
    assert [station["k"] for station in reported.data["stations"]] == [6.1, -0.4]


@pytest.mark.parametrize("raw", [b"", b"<html>Not Found</html>", b"\0\xff", b"<Report>"])
async def test_what_is_no_telegram_is_kept_with_its_cause(connection, raw):
    assert await add(connection, raw, raw) == ["rejected", "repeated"]
    row = await connection.fetchrow("SELECT xml, problem FROM jmafeed.telegrams")
    assert row["xml"] == raw
    (event,) = await read_events(connection, 0)
    assert (event.type, event.data["problem"]) == ("telegram.rejected", row["problem"])
    assert row["problem"]


async def test_text_from_a_telegram_stays_text(connection):
    name = "'); DROP TABLE telegrams; -- {\"\\}"
    await add(connection, telegram("VXSE53", ID, region_name=name, stations=[("NULL", name, "1")]))
    assert (await only(connection))["region_name"] == name
    row = await connection.fetchrow("SELECT station_code, station_name FROM jmafeed.intensities")
    assert tuple(row) == ("NULL", name)


async def test_a_reader_never_finds_an_event_below_one_it_has_seen(database, connection):
    async def write(day):
        async with database.writer() as writer:
            ids = (f"203001{day:02}12{minute:02}00" for minute in range(0, 60, 5))
            await add(writer, *(telegram("VXSE53", id) for id in ids))

    writers = asyncio.gather(*(write(day) for day in (1, 5, 9, 13)))
    seen = []
    while not writers.done():
        seen += await read_events(connection, seen[-1].seq if seen else 0)
    await writers
    seen += await read_events(connection, seen[-1].seq)
    assert [event.seq for event in seen] == list(range(1, 97))
