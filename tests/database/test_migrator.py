import asyncio

import asyncpg
import pytest

from jmafeed.database.connections import Database
from jmafeed.database.errors import MigrationBlocked
from jmafeed.database.schema import MIGRATIONS
from tests.support.waiting import until


@pytest.fixture
async def blocker(database_url, connection, tmp_path, monkeypatch):
    """A reader's open transaction, in the way of a migration that is still to apply."""
    (migration := tmp_path / "9000_later.sql").write_text(
        "CREATE OR REPLACE VIEW jmafeed.blobs AS SELECT sha256, deflated, 1 AS later FROM blobs"
    )
    monkeypatch.setitem(MIGRATIONS, 9000, migration)
    reader = await asyncpg.connect(database_url, server_settings={"application_name": "notebook"})
    await reader.execute("BEGIN; SELECT FROM jmafeed.blobs")
    yield reader
    reader.terminate()


async def test_a_blocked_migration_names_the_blocker(database_url, blocker):
    named = rf"migration waits .* pid {blocker.get_server_pid()} \(role jmafeed, notebook, since"
    with pytest.raises(MigrationBlocked, match=named):
        await Database(database_url).connect()


async def test_a_writer_waits_for_the_blocker_and_holds_up_no_reader(
    database_url, connection, blocker, caplog
):
    async def migrated():
        async with Database(database_url).writer() as writer:
            return await writer.fetchval("SELECT count(later) FROM jmafeed.blobs")

    migrating = asyncio.create_task(migrated())
    await until(lambda: "migration waits" in caplog.text)
    await connection.execute("SET lock_timeout = 1; SELECT FROM jmafeed.blobs")
    assert not migrating.done()
    await blocker.execute("COMMIT")
    assert await migrating == 0
