"""Following the event log."""

import asyncio
import logging
from collections.abc import AsyncGenerator, Awaitable, Callable
from contextlib import aclosing, suppress
from functools import partial

from jmafeed.catalog.event_types import Event
from jmafeed.catalog.log import CHANNEL, read_events
from jmafeed.database.connections import (
    Connection,
    DatabaseUnavailable,
    connect_to_primary,
    deadline,
    outages,
)
from jmafeed.network.backoff import Backoff

log = logging.getLogger(__name__)

# NOTIFY is only a wake-up call, and some connection poolers drop it. Reading this often also finds
# a connection that has died in silence.
POLL_INTERVAL_S = 2
READ_DEADLINE_S = 15


async def follow_events(database_url: str, after: int = 0) -> AsyncGenerator[Event, None]:
    """Yield every event with `seq` above `after`, in order and for ever, across outages.

    A role that can only read the public views will do.
    """
    async with aclosing(follow(partial(connect_to_primary, database_url), after)) as events:
        async for event in events:
            yield event


async def follow(
    connect: Callable[[], Awaitable[Connection]], after: int
) -> AsyncGenerator[Event, None]:
    """Like `follow_events`, on connections from `connect`."""
    backoff = Backoff(0.2, 5)
    while True:
        try:
            connection = await connect()
            try:
                async with aclosing(follow_on(connection, after)) as events:
                    async for event in events:
                        backoff.reset()
                        after = event.seq
                        yield event
            finally:
                connection.terminate()
        except DatabaseUnavailable as error:
            if not backoff.failures:
                log.warning("%s; the events will follow when it is back", error)
            await asyncio.sleep(backoff.next_delay_s())


async def follow_on(connection: Connection, after: int) -> AsyncGenerator[Event, None]:
    """Follow for as long as one connection lasts. It is free for other use at each yield."""
    woken = asyncio.Event()
    # Listen first: an event that commits between a read and the wait must still wake us.
    with outages(connection), deadline(connection, READ_DEADLINE_S):
        await connection.add_listener(CHANNEL, lambda *_: woken.set())
    while True:
        woken.clear()
        with outages(connection), deadline(connection, READ_DEADLINE_S):
            events = await read_events(connection, after)
        for event in events:
            after = event.seq
            yield event
        if not events:
            with suppress(TimeoutError):
                async with asyncio.timeout(POLL_INTERVAL_S):
                    await woken.wait()
