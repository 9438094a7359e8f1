import asyncio
import socket

import asyncpg
import pytest

from jmafeed.database import connections as module
from jmafeed.database.connections import READERS, Database, DatabaseUnavailable, deadline, outages
from jmafeed.database.schema import MIGRATIONS, UnusableDatabase
from tests.support.cluster import free_port
from tests.support.relay import relayed


async def test_commands_that_start_together_migrate_once(new_database_url):
    database = Database(await new_database_url("template0"))
    connections = await asyncio.gather(*(database.connect() for _ in range(3)))
    versions = await connections[0].fetchval("SELECT array_agg(version) FROM migrations")
    for connection in connections:
        await connection.close()
    assert sorted(versions) == sorted(MIGRATIONS)


async def test_a_newer_database_is_refused(database, connection):
    await connection.execute("INSERT INTO migrations (version, name) VALUES (9999, 'future')")
    with pytest.raises(UnusableDatabase, match=r"version 9999.*upgrade jmafeed"):
        await database.connect()


async def test_hosts_that_refuse_or_say_nothing_are_passed_over(database_url, monkeypatch):
    monkeypatch.setattr(module, "CONNECT_TIMEOUT_S", 2)
    with socket.create_server(("127.0.0.1", 0)) as mute:
        async with relayed(database_url) as relay:
            others = f"127.0.0.1:{free_port()},127.0.0.1:{mute.getsockname()[1]},"
            url = relay.url.replace("@", "@" + others)
            url += "?target_session_attrs=read-write&connect_timeout=5&keepalives_idle=9"
            async with Database(url).connection() as connection:
                assert await connection.fetchval("SELECT count(*) FROM telegrams") == 0
                link = connection._transport.get_extra_info("socket")
                assert link.getsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE)


async def test_an_outage_names_each_host_and_no_password():
    ports = free_port(), free_port()
    url = "postgresql://me:hunter2@127.0.0.1:{},127.0.0.1:{}/catalog".format(*ports)
    with pytest.raises(DatabaseUnavailable, match=rf"{ports[0]}: .*{ports[1]}: ") as raised:
        await Database(url).connect()
    assert "hunter2" not in str(raised.value)


@pytest.mark.parametrize("password", ["hunter/2", "hunter?2", "hunter#2", "2@hunter", "2/hunter"])
async def test_a_password_that_breaks_the_url_is_explained_and_not_quoted(password):
    with pytest.raises(UnusableDatabase, match="percent-encoded") as raised:
        await Database(f"postgresql://localhost:{password}@127.0.0.1:1/catalog").connect()
    assert "hunter" not in str(raised.value)


@pytest.mark.parametrize(
    ("state", "raised"),
    [
        ("53100", DatabaseUnavailable),  # disk full
        ("40P01", DatabaseUnavailable),  # deadlock
        ("25006", DatabaseUnavailable),  # read-only
        ("23505", asyncpg.UniqueViolationError),
        ("XX000", asyncpg.InternalServerError),
    ],
)
async def test_only_faults_that_can_pass_are_outages(connection, state, raised):
    with pytest.raises(raised), outages(connection):
        await connection.execute(f"DO $$ BEGIN RAISE SQLSTATE '{state}'; END $$")


async def test_a_deadline_drops_the_connection_and_says_why(connection):
    with pytest.raises(DatabaseUnavailable, match=r"within 0\.05 s"), deadline(connection, 0.05):
        await connection.execute("SELECT pg_sleep(5)")
    assert connection.is_closed()


async def test_readers_get_over_lost_connections(database):
    for _ in range(READERS + 1):
        with pytest.raises(DatabaseUnavailable):
            async with database.reader() as reader:
                await reader.execute("SELECT pg_terminate_backend(pg_backend_pid())")
    async with database.reader() as reader:
        assert await reader.fetchval("SELECT count(*) FROM telegrams") == 0


async def test_a_readers_own_mistake_is_no_outage(database):
    with pytest.raises(asyncpg.DataError):
        async with database.reader() as reader:
            await reader.fetchval("SELECT $1::integer", 2**40)
