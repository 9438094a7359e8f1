"""A database that comes back short, as a promoted standby does."""

from urllib.parse import urlsplit

from jmafeed.database.connections import Database
from tests.conftest import execute
from tests.support.serving import add_events

COPY_LOG = "INSERT INTO events SELECT * FROM jsonb_populate_recordset(NULL::events, $1)"


async def fail_over(server, url, standby_url, kept, new):
    """Replace the database at `url` by one that has its first `kept` events and `new` others.

    Its consumers are where they were at the last event kept, or before it.
    """
    async with Database(url).connection() as old, Database(standby_url).connection() as standby:
        events = await old.fetchval("SELECT jsonb_agg(e) FROM events e WHERE seq <= $1", kept)
        await standby.execute(COPY_LOG, events)
        cursors = await old.fetch("SELECT name, least(seq, $1) FROM consumers", kept)
        await standby.executemany("INSERT INTO consumers VALUES ($1, $2)", cursors)
        await add_events(standby, new, problem="new")
    name, other = (urlsplit(each).path[1:] for each in (url, standby_url))
    await execute(
        server.url,
        f"DROP DATABASE {name} WITH (FORCE)",
        f"ALTER DATABASE {other} RENAME TO {name}",
        f"CREATE DATABASE {other}",
    )
