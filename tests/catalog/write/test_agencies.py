"""Synthetic bulletins of two agencies."""

import pytest

from jmafeed.catalog.write.rebuild import rebuild
from jmafeed.catalog.write.rederive import rederive
from jmafeed.synthetic import telegram
from tests.support.catalog import add, add_bulletin, content, earthquakes, table

JMA = table(
    ("2030-01-01T03:00:05.5Z", 35, 139, 10, 7.6), ("2030-01-01T05:00:05.5Z", 36, 140, 10, 5.7)
)
USGS = """time,latitude,longitude,depth,mag,locationSource
2030-01-01T03:00:05.9Z,35.01,139.01,12,7.5,us
2030-01-01T09:00:05.9Z,20.0,120.0,12,6.2,us
"""
APART = [(7.6, "JMA"), (5.7, "JMA"), (6.2, "USGS")]


async def listed(connection):
    return [(row["magnitude"], row["agency"]) for row in await earthquakes(connection)]


async def test_another_agency_adds_origins_and_replaces_none_in_either_order(connection, other):
    for catalog, files in ((connection, (JMA, USGS)), (other, (USGS, JMA))):
        for file in files:
            await add_bulletin(catalog, file)
        assert await listed(catalog) == APART
    assert await content(connection) == await content(other)


async def test_a_bulletin_supersedes_its_own_agencys(connection):
    for file in (JMA, USGS, USGS.replace("09:00:05.9Z,20.0,120.0,12,6.2", "10:00:01Z,21,121,9,6")):
        await add_bulletin(connection, file)
    assert await listed(connection) == [*APART[:2], (6.0, "USGS")]


@pytest.mark.parametrize("upgrade", [rederive, rebuild])
async def test_a_file_that_was_stored_as_jmas_gets_its_agency(connection, monkeypatch, upgrade):
    await add_bulletin(connection, JMA)
    with monkeypatch.context() as as_in_0_1_0:
        as_in_0_1_0.setattr("jmafeed.bulletin.reader.attribute", lambda *_: ("JMA", None))
        await add_bulletin(connection, USGS, covers_uncut=True)
    await connection.execute("UPDATE bulletins SET derivation = 0")
    assert await listed(connection) == [(7.5, "JMA"), (6.2, "JMA")]

    await upgrade(connection)
    assert await listed(connection) == APART
    stored = await connection.fetch("SELECT agency FROM jmafeed.bulletins ORDER BY id")
    assert [row["agency"] for row in stored] == ["JMA", "USGS"]


async def test_the_order_of_import_does_not_choose_between_other_agencies(connection, other):
    isc = USGS.replace("locationSource", "agency").replace(",us", ",ISC").replace("7.5", "7.4")
    for catalog, files in ((connection, (isc, USGS)), (other, (USGS, isc))):
        for file in files:
            await add_bulletin(catalog, file, covers_uncut=True)
        assert await listed(catalog) == [(7.5, "USGS"), (6.2, "USGS")]


async def test_an_upgrade_keeps_the_id_that_events_have_named(connection, monkeypatch):
    await add_bulletin(connection, JMA.replace("03:00:05.5", "03:00:18.5"))
    with monkeypatch.context() as as_in_0_1_0:
        as_in_0_1_0.setattr("jmafeed.bulletin.reader.attribute", lambda *_: ("JMA", None))
        await add_bulletin(connection, USGS, covers_uncut=True)
    await add(connection, telegram("VXSE53", "20300101120010", magnitude=7.6))
    named = (await earthquakes(connection))[0]
    await connection.execute("UPDATE bulletins SET derivation = 0")

    await rederive(connection)
    assert await listed(connection) == APART
    now = (await earthquakes(connection))[0]
    assert (now["id"], now["revision"]) == (named["id"], named["revision"] + 1)
