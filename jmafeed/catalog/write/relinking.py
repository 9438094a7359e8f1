"""Bringing earthquakes in line with bulletins that came or went."""

from collections import Counter
from collections.abc import AsyncIterator
from datetime import UTC, datetime, timedelta

from jmafeed.catalog.association.listing import State
from jmafeed.catalog.association.revision import Change, announcements
from jmafeed.catalog.event_types import Import
from jmafeed.catalog.log import NewEvent, emit
from jmafeed.catalog.write.neighbourhood import MARGIN_S, lock_days, settle
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.progress import Progress

SQL = statements(__file__)

# Lines are linked a slice of time after another, which bounds the memory that it takes.
SLICE = timedelta(days=16)
MARGIN = timedelta(seconds=MARGIN_S)
# Linking can take minutes. Its rows get their true time last, just before others can see them.
PENDING = datetime(9999, 1, 1, tzinfo=UTC)


async def relink_bulletins(
    connection: Connection, ids: list[int], progress: Progress, *, any_agency: bool = False
) -> Import:
    """Revise all that the bulletins affect, and announce the first. Call this last.

    `any_agency` is for a bulletin whose agency may have been another when it was last linked.
    """
    counts: Counter[str] = Counter()
    named = []
    for id in ids:
        async for change in _relink(connection, id, progress, any_agency):
            stored = change.after.stored
            is_listed = stored.state == State.LISTED
            if change.was_listed or is_listed:
                counts[stored.state] += 1
            # One event stands for the import, but followers must hear of ids that telegrams gave.
            was_named = change.before and change.before.stored.jma_event_id
            if (stored.jma_event_id or was_named) and change.was_listed != is_listed:
                named.append(change)
    await connection.execute(SQL["stamp"])
    (about,) = await connection.fetch(SQL["about"], ids, MARGIN)
    summary = Import(
        **dict(about),
        linked=counts[State.MERGED],
        updated=counts[State.LISTED],
        superseded=counts[State.SUPERSEDED],
    )
    await emit(connection, [*announcements(named), NewEvent("catalog.imported", ids[0], summary)])
    return summary


async def _relink(
    connection: Connection, id: int, progress: Progress, any_agency: bool
) -> AsyncIterator[Change]:
    """Settle every listing that a bulletin can link, supersede or restore."""
    extent = await connection.fetchval(SQL["extent"], id)
    if extent.isempty:
        return
    start, last = extent.lower - MARGIN, extent.upper + MARGIN
    while start <= last:
        end = min(start + SLICE, last)
        await lock_days(connection, start, end)
        if affected := await connection.fetchval(
            SQL["affected"], id, start, end, MARGIN, any_agency
        ):
            for change in await settle(connection, affected, PENDING):
                yield change
        progress("linking", 1 - (last - end) / (last - extent.lower + MARGIN))
        start += SLICE
