"""Writing and reading the event log, and the cursors of those who follow it."""

from collections.abc import Sequence
from typing import NamedTuple

from pydantic import BaseModel

from jmafeed.catalog.event_types import Event
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements

SQL = statements(__file__)
CHANNEL = "jmafeed_events"


class NewEvent(NamedTuple):
    type: str
    subject: int | str
    data: BaseModel


async def emit(connection: Connection, events: Sequence[NewEvent]) -> None:
    """Append events. Every other writer waits from here to the commit, so do this last."""
    if events:
        await connection.execute(
            SQL["emit"],
            [event.type for event in events],
            [str(event.subject) for event in events],
            [event.data.model_dump_json() for event in events],
        )


async def read_events(connection: Connection, after: int, limit: int = 200) -> list[Event]:
    return [Event(**row) for row in await connection.fetch(SQL["read"], after, limit)]


async def last_seq(connection: Connection) -> int:
    return int(await connection.fetchval(SQL["last_seq"]))


async def open_cursor(connection: Connection, consumer: str, *, at_end: bool = False) -> int:
    """The last seq that a consumer has dealt with. `at_end` places one not seen before."""
    start = await last_seq(connection) if at_end else 0
    return int(await connection.fetchval(SQL["open_cursor"], consumer, start))


async def advance_cursor(connection: Connection, consumer: str, seq: int) -> None:
    await connection.execute(SQL["advance_cursor"], consumer, seq)


async def read_cursor(connection: Connection, consumer: str) -> int | None:
    seq: int | None = await connection.fetchval(SQL["read_cursor"], consumer)
    return seq


async def move_cursor(connection: Connection, consumer: str, old: int, new: int) -> bool:
    """Move a cursor, unless it is no longer at `old` because someone has set it meanwhile."""
    return bool(await connection.fetchval(SQL["move_cursor"], consumer, old, new))


async def set_cursor(connection: Connection, consumer: str, seq: int) -> None:
    """Put a cursor anywhere, and wake its consumer."""
    await connection.execute(SQL["set_cursor"], consumer, seq, CHANNEL)


async def claim_consumer(connection: Connection, consumer: str) -> bool:
    """Try to become the one process that serves a consumer, until this connection closes."""
    return bool(await connection.fetchval(SQL["claim"], consumer))


async def consumer_lags(connection: Connection) -> dict[str, int]:
    """How many events each consumer has still to deal with."""
    return {row["name"]: row["lag"] for row in await connection.fetch(SQL["lags"])}
