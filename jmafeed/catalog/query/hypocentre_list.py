"""The earthquakes that `load_hypocentres` loads, as rows with their names."""

from collections.abc import AsyncIterator

from jmafeed.catalog.query.agencies import with_one_agency
from jmafeed.catalog.query.earthquakes import MAGNITUDE_OR_8_SQL, counted_query, earthquakes_query
from jmafeed.database.connections import Connection
from jmafeed.domain.rows import EarthquakeRow
from jmafeed.domain.selection import Selection


async def count_over_8(connection: Connection, selection: Selection) -> int:
    """Great earthquakes that have no magnitude yet, whatever the least that is selected."""
    any_size = selection.model_copy(update={"minmagnitude": None, "magnitudetype": None})
    sql, arguments = earthquakes_query(any_size, counted=True)
    # Only telegrams say this. The test of the EventID spares a scan of every bulletin line.
    condition = "magnitude_note = 'over_8' AND jma_event_id IS NOT NULL"
    count = f"SELECT count(*) FROM ({sql}) e WHERE {condition}"
    return int(await connection.fetchval(count, *arguments))


async def listed_earthquakes(
    connection: Connection, selection: Selection, largest: int | None = None
) -> AsyncIterator[EarthquakeRow]:
    """All in time order, or only so many of the largest. Call this in a transaction."""
    sql, arguments = counted_query(await with_one_agency(connection, selection))
    sql = f"SELECT {', '.join(EarthquakeRow._fields)} FROM ({sql}) e"
    if largest is not None:
        sql += f" ORDER BY {MAGNITUDE_OR_8_SQL} DESC NULLS LAST, time LIMIT {largest:d}"
    ordered = f"SELECT * FROM ({sql}) listed ORDER BY time, latitude, longitude"
    async for row in connection.cursor(ordered, *arguments, prefetch=5000):
        yield EarthquakeRow(**row)
