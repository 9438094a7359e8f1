"""Mechanisms and stations' intensities from synthetic files, in the views."""

import pytest

from jmafeed.catalog.query.earthquakes import earthquakes_query
from jmafeed.catalog.query.intensities import load_shaking
from jmafeed.catalog.query.mechanisms import load_mechanisms
from jmafeed.catalog.write.rebuild import rebuild
from jmafeed.catalog.write.withdrawal import withdraw_bulletin
from jmafeed.domain.rows import Network
from jmafeed.domain.selection import select
from jmafeed.synthetic import telegram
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
    assert await selected(connection, felt_at=["9900001"], min_intensity=least) == count
    newest = await load_shaking(connection, Network.INTENSITY, None)
    assert [each.intensity for each in newest.readings] == [None, "6-"]


async def test_a_file_adds_the_stations_that_the_telegram_lacks(connection):
    told = {
        "latitude": 35.5,
        "longitude": 139.7,
        "magnitude": 5.5,
        "stations": [("9900001", "合成", "3")],
    }
    await add(connection, telegram("VXSE53", "20200102030410", **told))
    await add_bulletin(connection, felt(("9900001", "4"), ("9900002", "1")))
    await add_bulletin(connection, felt(("9900001", "4"), ("9900002", "2")))
    rows = await connection.fetch(
        "SELECT station_code, intensity, telegram_id IS NULL FROM jmafeed.intensities ORDER BY 1"
    )
    assert list(map(tuple, rows)) == [("9900001", "3", False), ("9900002", "2", True)]
