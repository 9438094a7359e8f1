"""The earthquakes that were felt at one station."""

from datetime import datetime

from jmafeed.catalog.query.earthquakes import earthquakes_query, meant_stations
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.selection import Selection

SQL = statements(__file__)


async def felt_times(connection: Connection, code: str, selection: Selection) -> list[datetime]:
    """The times of the selected earthquakes felt there, oldest first."""
    sql, arguments = earthquakes_query(selection.model_copy(update={"felt_at": (code,)}))
    rows = await connection.fetch(SQL["times"].format(earthquakes=sql), *arguments)
    return [row["time"] for row in rows]


async def station_name(connection: Connection, code: str) -> str | None:
    sql = SQL["station_name"].format(meant=meant_stations("$1"))
    name: str | None = await connection.fetchval(sql, [code])
    return name
