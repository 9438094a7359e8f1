"""The catalog that JMA's own telegrams and lists make. Expected values are read from the files."""

import gzip
import random
from collections import Counter
from datetime import timedelta

import pytest

from jmafeed.catalog.write.rebuild import rebuild
from tests.support.catalog import add, add_bulletin, content, event_types
from tests.support.needs import shared


def telegrams(folder):
    return [path.read_bytes() for path in sorted(shared(f"telegrams/{folder}").rglob("*.xml"))]


async def test_real_telegrams(connection):
    outcomes = Counter(await add(connection, *telegrams("real")))
    assert (outcomes["rejected"], outcomes["repeated"]) == (0, 1)

    noto = await connection.fetchrow(
        """SELECT round(latitude::numeric, 3)::text, round(longitude::numeric, 3)::text, depth_km,
                  magnitude, max_intensity, quality,
                  (SELECT count(*) FROM jmafeed.intensities WHERE earthquake_id = e.id)
           FROM jmafeed.earthquakes e WHERE jma_event_id = '20240101161010'"""
    )
    assert tuple(noto) == ("37.495", "137.270", 16, 7.6, "7", "reviewed", 2829)

    serials = await connection.fetch(
        """SELECT serial, count(*), max(magnitude) FROM jmafeed.realtime_intensities r
           JOIN jmafeed.earthquakes e ON e.id = earthquake_id
           WHERE r.jma_event_id = '20230505215718' GROUP BY 1 ORDER BY 1"""
    )
    assert [tuple(row) for row in serials] == [(1, 1, 6.3), (9, 23, 6.3)]
    kind = "SELECT kind FROM jmafeed.earthquakes WHERE jma_event_id = '20231120153000'"
    assert await connection.fetchval(kind) == "eruption"


async def test_official_samples_load_in_any_order_and_rebuild_unchanged(connection, other):
    samples = telegrams("official")
    assert len(samples) == 185
    assert "rejected" not in await add(connection, *samples)
    random.Random(1).shuffle(samples)
    await add(other, *samples)
    expected, events = await content(connection), await event_types(other)
    assert await content(other) == expected

    await rebuild(other)
    assert (await content(other), await event_types(other)) == (expected, events)


async def test_other_telegrams_are_kept_as_ignored(connection):
    assert await add(connection, *telegrams("not-seismic")) == ["ignored"] * 10
    assert await event_types(connection) == []


@pytest.mark.parametrize("list_first", [True, False])
async def test_each_felt_earthquake_is_in_the_daily_list_once(connection, list_first):
    lines = shared("catalogs/daily-list-2021-08-to-2024-06-m2.5.csv").read_bytes()
    if list_first:
        await add_bulletin(connection, lines)
    await add(connection, *telegrams("real"))
    if not list_first:
        await add_bulletin(connection, lines)

    reported = await connection.fetch(
        """SELECT jma_event_id, quality, time,
                  to_timestamp(jma_event_id, 'YYYYMMDDHH24MISS') - interval '9 h' AS detected
           FROM jmafeed.earthquakes
           WHERE jma_event_id BETWEEN '202108' AND '202407' AND magnitude IS NOT NULL"""
    )
    assert len(reported) == 12
    for row in reported:
        assert row["quality"] == "provisional", row["jma_event_id"]
        assert abs(row["time"] - row["detected"]) <= timedelta(seconds=14)
    realtime = """SELECT DISTINCT magnitude FROM jmafeed.realtime_intensities
                  JOIN jmafeed.earthquakes e ON e.id = earthquake_id
                  WHERE e.id = jmafeed.earthquake_id('20230505215807')"""
    assert await connection.fetchval(realtime) == 5.9


async def test_hard_reports_of_the_noto_sequence_join_their_lines(connection):
    magnitudes = {
        "20231225044217": 4.0,  # beside a twin line with no magnitude
        "20231228181556": 6.6,  # far offshore
        "20240101184840": 4.3,  # this and the next two are an earlier trigger's
        "20240101202052": 4.1,
        "20240102023256": 4.6,
        "20240102073735": 4.2,  # a smaller shock lies at the EventID
    }
    hours = {f"{id[:4]}-{id[4:6]}-{id[6:8]}T{id[8:10]}".encode() for id in magnitudes}
    daily_list = gzip.decompress(
        shared("catalogs/daily-list-2021-08-to-2024-06.csv.gz").read_bytes()
    )
    title, *rows = daily_list.splitlines(keepends=True)
    await add_bulletin(connection, title + b"".join(row for row in rows if row[:13] in hours))
    for id in magnitudes:
        paths = shared("sequences/noto-2024").glob(f"*_{id}_*")
        await add(connection, *(path.read_bytes() for path in paths))
    linked = await connection.fetch(
        """SELECT jma_event_id, magnitude FROM jmafeed.earthquakes
           WHERE jma_event_id IS NOT NULL AND quality = 'provisional'"""
    )
    assert dict(linked) == magnitudes
