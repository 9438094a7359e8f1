"""An operator's word on whether two listings are one earthquake."""

from datetime import datetime, timedelta
from typing import NamedTuple

from jmafeed.catalog.association.grouping import LinkRule
from jmafeed.catalog.association.revision import announcements
from jmafeed.catalog.log import emit
from jmafeed.catalog.write.neighbourhood import lock_days, settle
from jmafeed.catalog.write.telegrams import locked_time
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.errors import JmafeedError

SQL = statements(__file__)

# Further apart than this, it is surely a mistyped id.
MAX_APART = timedelta(hours=1)


class _Found(NamedTuple):
    """A dossier, which has an EventID, or a line, which has a time."""

    id: int
    jma_event_id: str | None
    time: datetime | None


async def set_rule(
    connection: Connection, one: str, other: str, rule: LinkRule, note: str | None = None
) -> tuple[int, int]:
    """Record a rule for a pair, each an EventID or a listing id.

    Returns the earthquake that each of the two now belongs to.
    """
    async with connection.transaction():
        pair = [await _find(connection, name) for name in (one, other)]
        ids = [listing.id for listing in pair]
        first, last = sorted(each.time or locked_time(each.jma_event_id) for each in pair)
        if ids[0] == ids[1]:
            raise JmafeedError(f"{one} and {other} name the same listing")
        if last - first > MAX_APART:
            raise JmafeedError(f"{one} and {other} are {last - first} apart: check the ids")
        now = await lock_days(connection, first, last)
        await connection.execute(SQL["add_rule"], *sorted(ids), rule, note)
        made = await settle(connection, ids, now)
        a, b = [await connection.fetchval(SQL["earthquake_of"], id) for id in ids]
        if rule == LinkRule.FORCE and a != b:
            raise JmafeedError(
                f"{one} and {other} cannot be linked: one is cancelled, or another rule forbids it"
            )
        await emit(connection, announcements(made))
    return a, b


async def _find(connection: Connection, name: str) -> _Found:
    id = int(name) if name.isascii() and name.isdigit() and len(name) < 19 else None
    listing = await connection.fetchrow(SQL["find"], name, id)
    if listing is None:
        raise JmafeedError(
            f"{name!r} is neither an EventID in the catalog nor a listing_id of the origins view"
        )
    return _Found(**listing)
