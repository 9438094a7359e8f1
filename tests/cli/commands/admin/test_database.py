"""Backups, restores, cursors and the check of the settings."""

import subprocess

import pytest

from jmafeed.catalog.log import open_cursor, read_cursor
from jmafeed.catalog.rewinds import recent_rewinds
from jmafeed.database.connections import Database, open_database
from jmafeed.database.embedded.launcher import bundled_install
from jmafeed.service.status import daemon_lock
from jmafeed.synthetic import telegram
from tests.support.catalog import add, content
from tests.support.commands import Jmafeed
from tests.support.filling import fill_with_a_little_of_each
from tests.support.invoking import invoke
from tests.support.serving import add_events

EVENTS = "SELECT * FROM jmafeed.events ORDER BY seq"


@pytest.fixture
async def filled(connection):
    return await fill_with_a_little_of_each(connection)


@pytest.fixture
async def backup(jmafeed, filled, tmp_path):
    done = await invoke(jmafeed, "db", "backup", tmp_path / "jmafeed.dump")
    assert done.code == 0, done.err
    return tmp_path / "jmafeed.dump"


async def test_a_restored_backup_is_the_same_catalog_and_goes_on(filled, backup, tmp_path):
    embedded = Jmafeed(tmp_path / "embedded")
    async with open_database(None, embedded.data_dir, durable=False) as database:
        done = await invoke(embedded, "db", "restore", backup)
        assert done.code == 0, done.err
        async with database.writer() as restored:
            assert await content(restored) == await content(filled)
            assert await restored.fetch(EVENTS) == await filled.fetch(EVENTS)
            for each in (restored, filled):
                await add(
                    each, telegram("VXSE61", "20310101090000"), telegram("VXSE53", "20310202090000")
                )
            assert await content(restored) == await content(filled)


async def test_replacing_keeps_readers_rights_and_reuses_no_id(jmafeed, filled, backup):
    kept = len(await filled.fetch(EVENTS))
    await add(filled, telegram("VXSE53", "20310202090000"))
    newest = "SELECT max(id) FROM jmafeed.earthquakes"
    lost_id, lost_seq = await filled.fetchval(newest), len(await filled.fetch(EVENTS))
    await filled.execute("GRANT SELECT ON jmafeed.earthquakes TO pg_monitor")
    done = await invoke(jmafeed, "db", "restore", backup, "--replace")
    assert done.code == 0, done.err
    async with Database(jmafeed.database_url).writer() as restored:
        assert [each[:2] for each in await recent_rewinds(restored)] == [(kept, lost_seq)]
        assert await restored.fetchval(newest) < lost_id
        await add(restored, telegram("VXSE53", "20310303090000"))
        assert await restored.fetchval(newest) > lost_id
        may_read = "SELECT has_table_privilege('pg_monitor', 'jmafeed.earthquakes', 'SELECT')"
        assert await restored.fetchval(may_read)


async def test_a_restore_that_fails_leaves_the_catalog_alone(jmafeed, filled, backup, tmp_path):
    await filled.execute("INSERT INTO migrations VALUES (9999, 'from the future')")
    await invoke(jmafeed, "db", "backup", newer := tmp_path / "newer")
    await filled.execute("DELETE FROM migrations WHERE version = 9999")
    pg_dump = bundled_install() / "bin" / "pg_dump"
    no_data = subprocess.check_output([pg_dump, "-Fc", "--schema-only", jmafeed.database_url])
    await add(filled, telegram("VXSE53", "20310202090000"))
    before, good = await content(filled), backup.read_bytes()

    async def refusal(*flags):
        done = await invoke(jmafeed, "db", "restore", backup, *flags)
        assert done.code == 1
        assert await content(filled) == before
        return done.err

    assert "--replace" in await refusal()
    with daemon_lock(jmafeed.data_dir):
        assert "a daemon is running" in await refusal("--replace")
    await filled.execute("CREATE VIEW public.mine AS SELECT id FROM jmafeed.earthquakes")
    assert "would drop mine" in await refusal("--replace")
    await filled.execute("DROP VIEW public.mine")
    for bad, cause in (
        (good[:-200], "cannot restore"),
        (b"DROP SCHEMA jmafeed CASCADE;", "not a backup"),
        (no_data, "holds no catalog"),
        (newer.read_bytes(), "newer than this program"),
    ):
        backup.write_bytes(bad)
        assert cause in await refusal("--replace")


async def test_a_backup_that_fails_keeps_the_earlier_one(backup, new_database_url, tmp_path):
    earlier = backup.read_bytes()
    empty = Jmafeed(tmp_path / "data", await new_database_url("template0"))
    done = await invoke(empty, "db", "backup", backup)
    assert (done.code, backup.read_bytes()) == (1, earlier)


async def test_a_cursor_is_set_only_for_a_known_consumer_and_within_the_log(jmafeed, connection):
    await add_events(connection, 5)
    await open_cursor(connection, "nats")
    for name, seq, code, cursor in (
        ("nats", "end", 0, 5),
        ("nats", "2", 0, 2),
        ("nats", "6", 1, 2),
        ("nats", "soon", 2, 2),
        ("gnats", "1", 1, None),
    ):
        assert (await invoke(jmafeed, "cursor", name, seq)).code == code
        assert await read_cursor(connection, name) == cursor


async def test_config_check_names_every_problem_and_writes_nothing(tmp_path):
    jmafeed = Jmafeed(tmp_path / "data")
    assert (await invoke(jmafeed, "config", "check"))[:2] == (0, "the settings are valid\n")
    wrong = {
        "JMAFEED_DATABASE_URL": "postgresql://127.0.0.1:1/catalog?channel_binding=require",
        "JMAFEED_EXPERIMENT__ENABLED": "true",
        "JMAFEED_EXPERIMENT__UPDATE_MODEL": "oracle",
    }
    done = await invoke(jmafeed, "config", "check", env=wrong)
    assert (done.code, "channel_binding" in done.err, "oracle" in done.err) == (1, True, True)
    assert not jmafeed.data_dir.exists()
