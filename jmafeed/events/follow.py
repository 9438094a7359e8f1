"""Following the event log."""

import asyncio
import logging
from collections.abc import AsyncGenerator, Awaitable, Callable
from contextlib import aclosing, suppress
from functools import partial

from jmafeed.catalog.event_types import Event
from jmafeed.catalog.log import CHANNEL, read_events
from jmafeed.catalog.position import LogPosition
from jmafeed.catalog.rewinds import Rewind, resume_point
from jmafeed.database.connections import (
    Connection,
    DatabaseUnavailable,
    connect_to_primary,
    database_errors,
    deadline,
    outages,
)
from jmafeed.database.errors import DatabaseMisconfigured
from jmafeed.network.backoff import Backoff

log = logging.getLogger(__name__)

# NOTIFY is only a wake-up call, and some connection poolers drop it. Reading this often also finds
# a connection that has died in silence.
POLL_INTERVAL_S = 2
READ_DEADLINE_S = 10

OnRewind = Callable[[Connection, Rewind], Awaitable[None]]


async def follow_events(database_url: str, after: int = 0) -> AsyncGenerator[Event, None]:
    """Yield every event with `seq` above `after`, in order and for ever, across outages.

    If the log is rewound, as by a failover or a restore, `seq` goes back to that of the first new
    event. An `after` beyond the end is from a log that was longer, so it counts as the end. A role
    that can only read the public views will do.
    """
    async with aclosing(follow(partial(connect_to_primary, database_url), after)) as events:
        async for event in events:
            yield event


async def log_rewind(_: Connection, rewind: Rewind) -> None:
    log.warning("the event log was rewound from seq %d to %d", rewind.lost_seq, rewind.kept_seq)


async def follow(
    connect: Callable[[], Awaitable[Connection]],
    start: int | LogPosition,
    on_rewind: OnRewind = log_rewind,
) -> AsyncGenerator[Event, None]:
    """Like `follow_events`, on connections from `connect`."""
    backoff = Backoff(0.2, 5)
    while True:
        try:
            connection = await connect()
            try:
                if isinstance(start, int):
                    start = await _resume(connection, start)
                async with aclosing(_follow_on(connection, start, on_rewind)) as events:
                    async for event in events:
                        backoff.reset()
                        yield event
            finally:
                connection.terminate()
        except (DatabaseUnavailable, DatabaseMisconfigured) as error:
            if isinstance(start, int) and isinstance(error, DatabaseMisconfigured):
                raise
            if not backoff.failures:
                log.warning("%s; the events will follow when it is back", error)
            await asyncio.sleep(backoff.next_delay_s())


async def _resume(connection: Connection, after: int) -> LogPosition:
    with outages(connection), deadline(connection, READ_DEADLINE_S):
        position = await LogPosition.at(connection, await resume_point(connection, after))
    if position.seq < after:
        log.warning("seq %d may be from before a rewind: going on after %d", after, position.seq)
    return position


async def _follow_on(
    connection: Connection, position: LogPosition, on_rewind: OnRewind
) -> AsyncGenerator[Event, None]:
    woken = await listen(connection)
    while True:
        woken.clear()
        with database_errors(connection), deadline(connection, READ_DEADLINE_S):
            events = await read_events(connection, position.seq)
            if rewind := await position.recover(connection):
                await on_rewind(connection, rewind)
                continue
        for event in events:
            position.advance(event)
            yield event
        if not events:
            await wait_for_events(woken)


async def listen(connection: Connection) -> asyncio.Event:
    """A flag that each commit of events sets. Clear it before a read, so that none is missed."""
    woken = asyncio.Event()
    with outages(connection), deadline(connection, READ_DEADLINE_S):
        await connection.add_listener(CHANNEL, lambda *_: woken.set())
    return woken


async def wait_for_events(woken: asyncio.Event) -> None:
    """Return when there may be new events."""
    with suppress(TimeoutError):
        async with asyncio.timeout(POLL_INTERVAL_S):
            await woken.wait()
