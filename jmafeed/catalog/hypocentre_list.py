"""The earthquakes that `columns.load_hypocentres` loads, as rows with their names."""

from collections.abc import AsyncIterator

from jmafeed.catalog.database import Connection
from jmafeed.catalog.earthquakes import earthquakes_query
from jmafeed.charts.records import Entry
from jmafeed.selection import Selection
from jmafeed.vocabulary import Kind


async def list_entries(
    connection: Connection, selection: Selection, largest: int | None = None
) -> AsyncIterator[Entry]:
    """All in time order, or only so many of the largest. Call this in a transaction."""
    selection = selection.model_copy(update={"kind": selection.kind or (Kind.EARTHQUAKE,)})
    sql, arguments = earthquakes_query(selection, counted=True)
    sql = f"SELECT {', '.join(Entry._fields)} FROM ({sql}) e WHERE latitude IS NOT NULL"
    if largest is not None:
        sql += f" ORDER BY magnitude DESC NULLS LAST, time LIMIT {largest:d}"
    ordered = f"SELECT * FROM ({sql}) listed ORDER BY time, latitude, longitude"
    async for row in connection.cursor(ordered, *arguments, prefetch=5000):
        yield Entry(*row)
