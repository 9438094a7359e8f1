"""What older code derived is derived again. tests/releases does this with a release's own data."""

import asyncio

import pytest

from jmafeed.catalog.write.rederive import rederive
from jmafeed.database.schema import is_outdated
from jmafeed.synthetic import telegram
from tests.support.catalog import add, add_bulletin, content, earthquakes, event_types, table
from tests.support.invoking import invoke
from tests.support.waiting import until

IDS = [f"2030010{day}120010" for day in (1, 2, 3)]
REPORTS = [telegram("VXSE53", id, stations=[("1", "One", "4")]) for id in IDS]
LINES = table(("2030-01-01T12:00:06.5+09:00", 35.01, 139.02, 12, 4.1))
AREAS = "SELECT count(DISTINCT jma_event_id) FROM jmafeed.area_intensities"


@pytest.fixture
async def older(database):
    """A writer that states no derivation, and whose reports lose their areas, as in 0.1.0."""
    async with database.writer() as connection:
        await connection.execute(
            """SET jmafeed.derivation = '';
               CREATE FUNCTION as_before() RETURNS trigger LANGUAGE plpgsql AS $$ BEGIN
                   new.region_codes := NULL; new.region_names := NULL;
                   new.region_intensities := NULL; new.region_parents := NULL;
                   RETURN new;
               END $$;
               CREATE TRIGGER as_before BEFORE INSERT ON reports FOR EACH ROW
               WHEN (new.derivation = 0) EXECUTE FUNCTION as_before()"""
        )
        yield connection


class Stopped(Exception):
    pass


@pytest.mark.parametrize("stage", ["telegrams", "bulletins", "linking"])
async def test_it_resumes_after_a_stop_and_emits_nothing(older, connection, other, stage):
    for writer in (older, other):
        await add(writer, *REPORTS)
        await add_bulletin(writer, LINES)
    assert not await is_outdated(other)
    events = await event_types(connection)

    def stop(doing, done):
        if doing == stage:
            raise Stopped

    with pytest.raises(Stopped):
        await rederive(connection, stop)
    assert await connection.fetchval(AREAS) == (1 if stage == "telegrams" else 3)
    assert await is_outdated(connection)
    await rederive(connection)
    assert not await is_outdated(connection)
    assert await content(connection) == await content(other)
    assert await event_types(connection) == events


async def test_an_earthquake_that_comes_out_differently_is_revised_and_announced(older, connection):
    await add(older, REPORTS[0])
    await older.execute("UPDATE revisions SET max_intensity = '3'")
    events = await event_types(connection)
    await rederive(connection)
    (earthquake,) = await earthquakes(connection)
    assert (earthquake["max_intensity"], earthquake["revision"]) == ("4", 2)
    assert await event_types(connection) == [*events, "earthquake.updated"]


async def test_a_telegram_that_no_longer_reads_keeps_its_earthquake(older, connection, caplog):
    await add(older, *REPORTS)
    await older.execute("UPDATE telegrams SET raw = 'cut off' WHERE jma_event_id = $1", IDS[1])
    await rederive(connection)
    assert not await is_outdated(connection)
    assert (len(await earthquakes(connection)), await connection.fetchval(AREAS)) == (3, 2)
    assert IDS[1] in caplog.text


async def test_while_it_waits_for_one_day_telegrams_and_commands_go_on(older, connection, database):
    await add(older, *REPORTS)
    async with database.writer() as live, asyncio.TaskGroup() as group, older.transaction():
        await older.execute("SELECT lock_days('2030-01-01Z', '2030-01-01Z')")
        working = group.create_task(rederive(connection))

        async def is_at_the_locked_day():
            return await live.fetchval(AREAS) == 2

        await until(is_at_the_locked_day)
        assert await add(live, telegram("VXSE53", IDS[2], serial=2)) == ["accepted"]
        await rederive(live, wait=False)
        assert not working.done()
    assert not await is_outdated(connection)


@pytest.mark.parametrize("command", [("db", "migrate"), ("export", "--format", "csv")])
async def test_a_command_finishes_the_upgrade(older, connection, jmafeed, command):
    await add(older, *REPORTS)
    assert await connection.fetchval(AREAS) == 0
    assert (await invoke(jmafeed, *command)).code == 0
    assert await connection.fetchval(AREAS) == 3


async def test_one_event_id_that_fails_stops_neither_the_rest_nor_other_commands(
    older, connection, jmafeed
):
    await add(older, *REPORTS)
    await older.execute(
        """ALTER TABLE reports ADD CONSTRAINT bug
           CHECK (derivation = 0 OR origin ->> 'time' NOT LIKE '2030-01-03%')"""
    )
    done = await invoke(jmafeed, "db", "migrate")
    assert done.code == 1 and IDS[2] in done.err
    assert await connection.fetchval(AREAS) == 2
    done = await invoke(jmafeed, "export", "--format", "csv")
    assert (done.code, len(done.out.splitlines())) == (0, 4)

    await older.execute("ALTER TABLE reports DROP CONSTRAINT bug")
    await rederive(connection)
    assert await connection.fetchval(AREAS) == 3
