import asyncio

import asyncpg
import pytest

from jmafeed.database.connections import Database
from jmafeed.database.schema import MIGRATIONS, UnusableDatabase
from jmafeed.synthetic import telegram
from tests.support.catalog import add


async def test_processes_that_start_together_migrate_once(new_database_url):
    url = await new_database_url(template="template1")
    connections = await asyncio.gather(*(Database(url).connect() for _ in range(4)))
    applied = await connections[0].fetch("SELECT version FROM migrations ORDER BY 1")
    assert [row["version"] for row in applied] == sorted(MIGRATIONS)
    for connection in connections:
        await connection.close()


async def test_a_newer_database_is_refused(database, connection, jmafeed):
    await connection.execute("INSERT INTO migrations VALUES (9999, 'from the future')")
    with pytest.raises(UnusableDatabase):
        await database.connect()
    done = await jmafeed("run")
    assert done.code == 1
    assert "schema version 9999, newer than this program" in done.err


async def test_the_public_schema_holds_only_views_with_every_column_described(connection):
    rows = await connection.fetch(
        """SELECT relname, relkind::text, attname, col_description(c.oid, attnum) AS comment
           FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0
           WHERE relnamespace = 'jmafeed'::regnamespace"""
    )
    assert {row["relkind"] for row in rows} == {"v"}
    assert [(row["relname"], row["attname"]) for row in rows if not row["comment"]] == []


async def test_a_role_with_only_the_public_schema_reads_everything(database_url, connection):
    await add(connection, telegram("VXSE53", "20300101120000"))
    await connection.execute(
        """CREATE ROLE views_only LOGIN; GRANT USAGE ON SCHEMA jmafeed TO views_only;
           GRANT SELECT ON ALL TABLES IN SCHEMA jmafeed TO views_only"""
    )
    reader = await asyncpg.connect(database_url, user="views_only")
    for (view,) in await reader.fetch("SELECT viewname FROM pg_views WHERE schemaname = 'jmafeed'"):
        await reader.fetch(f"SELECT * FROM jmafeed.{view}")
    assert await reader.fetchval("SELECT count(*) FROM jmafeed.earthquakes_as_of(now())") == 1
    with pytest.raises(asyncpg.InsufficientPrivilegeError):
        await reader.fetch("SELECT * FROM jmafeed_private.telegrams")
    with pytest.raises(asyncpg.InsufficientPrivilegeError):
        await reader.execute("DELETE FROM jmafeed.events")
    await reader.close()
