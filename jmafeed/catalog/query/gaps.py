"""Working out from the catalog what the sources have to fetch again."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.sources.source import Gap

SQL = statements(__file__)

# Covers a difference between the clocks of the database, the daemon and a source's server.
MARGIN = timedelta(minutes=10)
# A feed can list a telegram that was stored this long before.
LISTED_FOR = timedelta(days=14)


async def has_digests(connection: Connection, digests: Iterable[bytes]) -> bool:
    return bool(await connection.fetchval(SQL["has_digests"], list(set(digests))))


async def last_received(connection: Connection, before: datetime) -> datetime | None:
    time: datetime | None = await connection.fetchval(SQL["last_received"], before)
    return time


async def gap_after(connection: Connection, intact_until: datetime) -> Gap:
    """The gap in a catalog that has lost what was stored after `intact_until`.

    It starts earlier if the sources were behind then, as the last telegram's time of issue shows.
    """
    issued_at = await connection.fetchval(SQL["last_issued"], intact_until)
    since = min(intact_until, issued_at or intact_until) - MARGIN
    return Gap(since, intact_until - MARGIN, await _references(connection, since))


async def gap_from(connection: Connection, since: datetime) -> Gap:
    """Whatever the catalog lacks of what was issued from `since` on."""
    return Gap(since, None, await _references(connection, since))


async def _references(connection: Connection, since: datetime) -> frozenset[str]:
    rows = await connection.fetch(SQL["references"], since - LISTED_FOR)
    return frozenset(row["reference"] for row in rows)
