"""Mechanisms and stations' intensities from synthetic files, in the views."""

import itertools

import pytest

from jmafeed.catalog.query.earthquakes import earthquakes_query
from jmafeed.catalog.query.felt import station_name
from jmafeed.catalog.query.intensities import load_shaking
from jmafeed.catalog.query.mechanisms import load_mechanisms
from jmafeed.catalog.write.links import set_rule
from jmafeed.catalog.write.rebuild import rebuild
from jmafeed.catalog.write.station_history import add_stations
from jmafeed.catalog.write.stations import store_stations
from jmafeed.catalog.write.withdrawal import withdraw_bulletin
from jmafeed.domain.rows import Network
from jmafeed.domain.selection import select
from jmafeed.synthetic import telegram
from jmafeed.tables.stations import StationPosition
from tests.bulletin.samples import FNET, NDK, felt, jma_mechanism
from tests.support.catalog import add, add_bulletin, earthquakes, table

LISTED = table(
    ("2020-01-01T18:04:05.6Z", 35.5, 139.75, 12, 5.5), ("2020-01-01T20:00:01Z", 36, 140, 10, 2)
)


async def solutions(connection):
    rows = await connection.fetch(
        "SELECT agency, strike, preferred, e.id IS NOT NULL FROM jmafeed.mechanisms "
        "LEFT JOIN (SELECT id FROM jmafeed.earthquakes) e ON e.id = earthquake_id ORDER BY 1"
    )
    return list(map(tuple, rows))


async def selected(connection, **filters):
    sql, arguments = earthquakes_query(select(**filters))
    return len(await connection.fetch(sql, *arguments))


async def test_mechanisms_follow_links_rebuild_and_withdrawal_and_supersede_nothing(connection):
    await add_bulletin(connection, NDK, "gcmt")
    await add_bulletin(connection, LISTED)
    await add_bulletin(connection, FNET.format(zone="UT"))
    await add_bulletin(connection, jma_mechanism(), "old")
    await add_bulletin(connection, jma_mechanism(strike=181), "revised")
    assert (await rebuild(connection)).bulletins_changed == 0
    assert [(x["magnitude"], x["covered"]) for x in await earthquakes(connection)] == [
        (5.5, True),
        (2, True),
    ]
    assert await solutions(connection) == [
        ("GCMT", 180, False, True),
        ("JMA", 181, True, True),
        ("NIED", 180, False, True),
    ]
    (placed,) = await load_mechanisms(connection, select(minmagnitude=5))
    assert (placed.latitude, placed.mechanism.strike) == (35.5, 181)
    assert await selected(connection, magnitudetype="mb", minmagnitude=5) == 1

    for name in ("revised", "gcmt"):
        await withdraw_bulletin(connection, name)
    assert await solutions(connection) == [("JMA", 180, True, True), ("NIED", 180, False, True)]


@pytest.mark.parametrize(("least", "count"), [("1", 2), ("5-", 1), ("5+", 0)])
async def test_felt_at_finds_the_old_classes_and_a_mere_felt(connection, least, count):
    old = felt(("9900001", "5")).replace("A2020", "A1950")
    await add_bulletin(connection, old + felt(("9900002", "C"), ("9900001", "9")))
    for period in ({}, {"starttime": "1949-01-01"}):
        assert await selected(connection, felt_at="9900001", min_intensity=least, **period) == count
    newest = await load_shaking(connection, Network.INTENSITY, None)
    assert [each.intensity for each in newest.readings] == [None, "6-"]


async def test_felt_at_finds_a_files_stations_under_another_line_and_in_the_past(connection):
    await add_bulletin(connection, LISTED)
    before = await connection.fetchval("SELECT clock_timestamp()")
    await add_bulletin(connection, felt(("9900001", "9")))
    for as_of, start in itertools.product((None, before), (None, "2020-01-01")):
        assert await selected(connection, felt_at="9900001", as_of=as_of, starttime=start) == 1
    assert await selected(connection, felt_at="9900001", starttime="2020-01-01T19:00Z") == 0


async def test_felt_at_finds_an_earthquake_of_the_past_that_was_merged_since(connection):
    first, second = "20200102030410", "20200102031010"
    await add(connection, telegram("VXSE53", first))
    await add(connection, telegram("VXSE53", second, stations=[("1", "One", "3")]))
    before = await connection.fetchval("SELECT clock_timestamp()")
    await set_rule(connection, first, second, "force")
    for filters in ({"eventid": second}, {"starttime": "2020-01-02T03:10+09:00"}):
        assert await selected(connection, felt_at="1", as_of=before, **filters) == 1


async def add_both_numberings(connection):
    """The files' 9900001 is the telegrams' 1100001, and the telegrams' 9900002 is elsewhere."""
    history = [("9900001", "合成市＊", 35.5, 139.75), ("9900002", "北の町", 43.0, 142.0)]
    await add_stations(connection, [StationPosition(*each) for each in history])
    await store_stations(connection, Network.INTENSITY, [StationPosition("9900002", "南", 33, 131)])
    told = {"latitude": 35.5, "longitude": 139.7, "magnitude": 5.5}
    stations = [("1100001", "合成市＊", "3"), ("9900002", "南", "1")]
    await add(connection, telegram("VXSE53", "20200102030410", **told, stations=stations))


async def test_a_file_adds_the_stations_that_the_telegram_lacks_each_in_its_place(connection):
    await add_both_numberings(connection)
    await add_bulletin(connection, felt(("9900001", "4"), ("9900002", "1")))
    await add_bulletin(connection, felt(("9900001", "4"), ("9900002", "2")))
    shaking = await load_shaking(connection, Network.INTENSITY, "20200102030410")
    assert {(x.station_name, x.intensity, x.latitude) for x in shaking.readings} == {
        ("合成市＊", "3", 35.5),
        ("南", "1", 33),
        ("北の町", "2", 43),
    }
    assert len(shaking.readings) == 3


async def test_felt_at_follows_a_station_through_both_numberings(connection):
    await add_both_numberings(connection)
    years = {"A1950": "9900001", "A1960": "9900002", "A1970": "9900002"}
    files = (felt((code, "2")).replace("A2020", year) for year, code in years.items())
    await add_bulletin(connection, "".join(files))
    counts = {x: await selected(connection, felt_at=[x]) for x in ("1100001", "9900001", "9900002")}
    assert counts == {"1100001": 2, "9900001": 2, "9900002": 1}
    assert await station_name(connection, "9900002") == "南"


async def test_felt_at_follows_a_name_whose_asterisk_is_narrow(connection):
    await add_stations(connection, [StationPosition("9900001", "合成市＊", 35.5, 139.75)])
    await add(connection, telegram("VXSE53", "20200102030410", stations=[("1", "合成市*", "3")]))
    assert await selected(connection, felt_at="9900001") == 1


async def test_a_mechanism_file_leaves_an_earthquake_its_japanese_name(connection):
    await add_bulletin(connection, jma_mechanism(), "mechanisms")
    (alone,) = await earthquakes(connection)
    assert alone["region_name"].isascii()
    row = "2020-01-01T18:04:05.6Z,35.5,139.75,12,5.5,合成湾"
    await add_bulletin(connection, f"time,lat,lon,depth,mag,region\n{row}\n")
    (linked,) = await earthquakes(connection)
    assert (linked["quality"], linked["region_name"]) == ("final", "合成湾")
