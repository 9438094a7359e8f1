"""Importing synthetic bulletins."""

from io import BytesIO

import pytest

from jmafeed.bulletin.options import ReadOptions
from jmafeed.catalog.log import read_events
from jmafeed.catalog.query.hypocentres import load_hypocentres
from jmafeed.catalog.write.bulletins import import_bulletin
from jmafeed.catalog.write.rebuild import rebuild
from jmafeed.catalog.write.withdrawal import withdraw_bulletin
from jmafeed.domain.selection import Selection
from jmafeed.domain.vocabulary import utc_now
from jmafeed.errors import JmafeedError
from jmafeed.synthetic import telegram
from tests.support.catalog import add, add_bulletin, earthquakes, event_types, table


def line(hour, magnitude=1.0, day=1, latitude=35.0):
    return f"2030-01-{day:02}T{hour:02}:10:05.5+09:00", latitude, 139.0, 10, magnitude


async def magnitudes(connection):
    return [row["magnitude"] for row in await earthquakes(connection)]


async def test_an_import_makes_one_event(connection):
    await add_bulletin(connection, table(*(line(hour) for hour in range(24))))
    (event,) = await read_events(connection, 0)
    assert (event.type, event.data["line_count"]) == ("catalog.imported", 24)
    assert len(await earthquakes(connection)) == 24


async def test_importing_again_changes_nothing_in_whatever_encoding(connection):
    text = table(line(1), line(2))
    await add_bulletin(connection, text)
    before = await earthquakes(connection)
    assert await add_bulletin(connection, text) is None
    assert await add_bulletin(connection, text.replace(",", ";").encode("utf-16")) is None
    assert await earthquakes(connection) == before
    assert await event_types(connection) == ["catalog.imported"]


async def test_one_bad_line_keeps_the_whole_file_out_unless_asked(connection):
    text = table(line(1), line(2, latitude="3x"), line(3))
    with pytest.raises(JmafeedError, match="line 3"):
        await add_bulletin(connection, text)
    assert await earthquakes(connection) == []
    assert await connection.fetch("SELECT * FROM jmafeed.bulletins") == []

    await add_bulletin(connection, text, skip_bad_lines=True)
    assert len(await earthquakes(connection)) == 2
    (skipped,) = await connection.fetchval("SELECT skipped FROM jmafeed.bulletins")
    assert "line 3" in skipped


async def test_a_revised_file_supersedes_and_the_older_stays_readable(connection):
    await add_bulletin(connection, table(line(1, 1.1), line(2, 1.2), line(3, 1.3, day=2)))
    first = await earthquakes(connection)
    then = await connection.fetchval("SELECT clock_timestamp()")
    await add_bulletin(connection, table(line(1, 1.0), line(4, 0.4)))

    assert await magnitudes(connection) == [1.0, 0.4, 1.3]
    assert (await earthquakes(connection))[0]["id"] == first[0]["id"]
    as_of = "SELECT * FROM jmafeed.earthquakes_as_of($1) ORDER BY time"
    assert await connection.fetch(as_of, then) == first


@pytest.mark.parametrize("cut_first", [True, False])
async def test_a_cut_file_never_supersedes_a_whole_one(connection, cut_first):
    files = [
        (table(line(1, 3.1)), {"covers_min_magnitude": 2.5}),
        (table(line(1, 3.0), line(2, 0.5)), {"covers_uncut": True}),
    ]
    for text, options in files if cut_first else reversed(files):
        await add_bulletin(connection, text, **options)
    assert await magnitudes(connection) == [3.0, 0.5]


async def test_a_file_that_covers_nothing_removes_nothing(connection):
    await add_bulletin(connection, table(line(1), line(2)))
    await add_bulletin(connection, table(line(3)), covers_nothing=True)
    assert len(await earthquakes(connection)) == 3


async def test_on_a_covered_day_statistics_count_the_bulletin_alone(connection):
    await add_bulletin(connection, table(line(1, 1.1), line(2, 1.2)))
    await add(
        connection,
        telegram("VXSE53", "20300101150000", magnitude=4.1),
        telegram("VXSE53", "20300102150000", magnitude=4.2),
    )
    assert await magnitudes(connection) == [1.1, 1.2, 4.1, 4.2]
    counted = await load_hypocentres(connection, Selection())
    assert counted.magnitude.tolist() == [1.1, 1.2, 4.2]


async def test_an_open_import_of_the_past_does_not_hold_up_a_live_telegram(database, connection):
    async with connection.transaction():
        await connection.execute("SELECT lock_days('2029-01-01', '2029-12-30')")
        async with database.writer() as live:
            await live.execute("SET lock_timeout = '1s'")
            assert await add(live, telegram("VXSE53", "20300101150000")) == ["accepted"]


async def test_withdrawing_a_bulletin_restores_what_it_superseded(connection, jmafeed):
    await add_bulletin(connection, table(line(1, 1.1), line(2, 1.2)), "good.csv")
    mistake = table(line(1, 1.0), line(9, 0.9))
    await add_bulletin(connection, mistake, "bad.csv")
    done = await jmafeed("withdraw", "bad.csv")
    assert (done.code, done.out) == (0, "earthquakes removed: 1; restored or changed: 2\n")
    assert (await read_events(connection, 0))[-1].data["withdrawn"]
    await rebuild(connection)
    assert await magnitudes(connection) == [1.1, 1.2]
    with pytest.raises(JmafeedError, match="no bulletin in force"):
        await withdraw_bulletin(connection, "bad.csv")

    await add_bulletin(connection, mistake, "bad.csv")
    assert await magnitudes(connection) == [1.0, 0.9]


async def test_a_name_that_two_bulletins_have_withdraws_neither(connection):
    for day in (1, 2):
        await add_bulletin(connection, table(line(1, day=day)))
    with pytest.raises(JmafeedError, match="bulletins 1, 2"):
        await withdraw_bulletin(connection, "synthetic.csv")
    await withdraw_bulletin(connection, "2")
    assert len(await earthquakes(connection)) == 1


async def test_the_same_file_with_other_flags_replaces_its_first_reading(connection):
    text = table(("2030-01-01 03:00:10", 35, 139, 10, 3))
    await add_bulletin(connection, text, covers_nothing=True)
    await add_bulletin(connection, text, covers_nothing=True, time_zone="JST")
    assert [row["time"].hour for row in await earthquakes(connection)] == [18]
    event = (await read_events(connection, 0))[-1].data
    assert event["first_time"] < "2029-12-31T18" < "2030-01-01T03" < event["last_time"]


async def test_an_import_is_not_known_as_of_a_moment_while_it_was_linking(connection):
    await add(connection, telegram("VXSE53", "20300101011008", magnitude=1.0))
    moments = []
    await import_bulletin(
        connection,
        BytesIO(table(line(1), line(2)).encode()),
        "synthetic.csv",
        ReadOptions(),
        lambda stage, done: moments.append(utc_now()),
    )
    as_of = "SELECT array_agg(quality) FROM jmafeed.earthquakes_as_of($1)"
    assert await connection.fetchval(as_of, moments[-1]) == ["rapid"]
    assert await connection.fetchval(as_of, utc_now()) == ["provisional"] * 2
