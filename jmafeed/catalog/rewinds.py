"""The record of the times that the event log lost its end."""

from datetime import datetime, timedelta
from typing import NamedTuple

from jmafeed.catalog.log import last_seq
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements

SQL = statements(__file__)

# For this long, a bare seq among the lost ones is taken to be from before the rewind. A reader that
# has it from the new log gets repeats instead, so the doubt cannot last for ever.
RECENT = timedelta(days=1)


class Rewind(NamedTuple):
    """The events after `kept_seq`, up to `lost_seq` at least, are gone."""

    kept_seq: int
    lost_seq: int


class RecordedRewind(NamedTuple):
    kept_seq: int
    lost_seq: int
    noticed_at: datetime


async def record_rewind(connection: Connection, rewind: Rewind) -> None:
    """Several processes may record the same one."""
    await connection.execute(SQL["record"], *rewind)


async def recent_rewinds(connection: Connection) -> list[RecordedRewind]:
    """None are found by a role that was not granted the view, or in an older schema."""
    if not await connection.fetchval(SQL["is_readable"]):
        return []
    return [RecordedRewind(**row) for row in await connection.fetch(SQL["recent"], RECENT)]


async def resume_point(connection: Connection, seq: int) -> int:
    """Where a reader that knows only its last `seq` goes on from, so as to miss no event."""
    end = await last_seq(connection)
    doubts = [
        rewind.kept_seq
        for rewind in await recent_rewinds(connection)
        if seq <= rewind.lost_seq or seq > end
    ]
    return min(seq, end, *doubts)
