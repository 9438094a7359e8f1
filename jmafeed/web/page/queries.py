"""What the web page shows, as JSON text. PostgreSQL writes it, which spares the daemon's loop."""

from datetime import datetime
from typing import Any

from jmafeed.catalog.log import last_seq
from jmafeed.catalog.query import earthquakes
from jmafeed.catalog.query import intensities as stations
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.selection import Selection

SQL = statements(__file__)

# The live map is for the last days. The `map` chart draws any number.
NEWEST = 2000


async def newest_earthquakes(connection: Connection, selection: Selection) -> str:
    """With the `seq` of the last event that they reflect, so that later ones can be applied."""
    of_any_size = selection.model_copy(update={"minmagnitude": None})
    sql, arguments = earthquakes.earthquakes_query(of_any_size)
    newest = SQL["newest"].format(earthquakes=sql, least=f"${len(arguments) + 1}", limit=NEWEST)
    async with connection.transaction(isolation="repeatable_read", readonly=True):
        rows = await _rows(connection, newest, *arguments, selection.minmagnitude)
        return _object(seq=await last_seq(connection), limit=NEWEST, earthquakes=rows)


async def one_earthquake(connection: Connection, eventid: str) -> str | None:
    """All that is known of the earthquake with this id, present or merged, or JMA EventID."""
    has_id = earthquakes.SQL["has_id"].format(name="$1", as_of="'infinity'")
    async with connection.transaction(isolation="repeatable_read", readonly=True):
        id = await connection.fetchval(SQL["resolve"].format(has_id=has_id), eventid)
        if id is None:
            return None
        return _object(
            id=id,
            revisions=await _rows(connection, SQL["revisions"], id),
            origins=await _rows(connection, SQL["origins"], id),
            telegrams=await _rows(connection, SQL["telegrams"], id),
            intensities=await _rows(connection, stations.SQL["intensity"], id),
            realtime=await _rows(connection, stations.SQL["realtime"], id),
        )


async def latest_telegrams(connection: Connection) -> str:
    return await _rows(connection, SQL["latest_telegrams"])


async def experiment(connection: Connection, now: datetime) -> str:
    return _object(
        current=await _rows(connection, SQL["current_forecasts"], now),
        scoreboard=await _rows(connection, SQL["scoreboard"]),
    )


async def _rows(connection: Connection, sql: str, *arguments: Any) -> str:
    return str(await connection.fetchval(SQL["as_json"].format(rows=sql), *arguments))


def _object(**members: int | str) -> str:
    """Each text is JSON already."""
    return "{" + ",".join(f'"{name}":{value}' for name, value in members.items()) + "}"
