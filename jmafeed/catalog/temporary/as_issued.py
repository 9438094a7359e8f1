"""The catalog that the telegrams issued by some time give, whenever they were imported.

They are appended anew to a temporary database. So every view and filter works on it by the usual
rules, and no later telegram, bulletin or link of an operator's can leak in.
"""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from jmafeed.catalog.association.dossier import event_id_time
from jmafeed.catalog.temporary.database import temporary_database
from jmafeed.catalog.write.neighbourhood import LOCK_MARGIN
from jmafeed.catalog.write.telegrams import append, examine_safely
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.selection import Selection
from jmafeed.sources.source import Arrival

SQL = statements(__file__)


@asynccontextmanager
async def catalog_for(connection: Connection, selection: Selection) -> AsyncIterator[Connection]:
    """The connection on which to query a `selection` that has `as_issued`."""
    async with temporary_database() as database:
        async with (
            connection.transaction(isolation="repeatable_read", readonly=True),
            database.writer() as writer,
        ):
            await _copy_reference_tables(connection, writer)
            await _replay(connection, writer, selection)
        async with database.connection() as replayed:
            await replayed.execute(SQL["mark"], selection.as_issued)
            yield replayed


async def _copy_reference_tables(source: Connection, target: Connection) -> None:
    for table in ("stations", "named_stations", "epicentre_names"):
        await target.execute(SQL[f"store_{table}"], await source.fetchval(SQL[table]))


async def _replay(source: Connection, target: Connection, selection: Selection) -> None:
    start, chosen = selection.starttime, []
    if selection.eventid:
        chosen = await source.fetchval(SQL["event_ids_of"], selection.eventid)
        detected = [event_id_time(each) for each in chosen]
        start = start or await source.fetchval(SQL["first_known"], chosen, detected)
    telegrams = await source.fetch(SQL["telegrams"], selection.as_issued, start, LOCK_MARGIN)
    names = list({row["jma_event_id"] for row in telegrams})
    known = await source.fetch(SQL["dossier_ids"], names)
    await target.execute(
        SQL["keep_ids"], [row["id"] for row in known], [row["jma_event_id"] for row in known]
    )
    async for row in source.cursor(SQL["arrivals"], [row["id"] for row in telegrams]):
        arrival = Arrival(row["xml"], row["source"], row["received_at"], row["reference"])
        await append(target, arrival, examine_safely(arrival.raw))
    if chosen:
        await target.execute(SQL["lead_to_dossier"], selection.eventid, chosen)
    await target.execute(SQL["analyze"])
