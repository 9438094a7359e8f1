"""Delivering the log to a sink: in order, at least once, and from one daemon at a time."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Collection, Coroutine
from contextlib import AbstractAsyncContextManager, suppress

from prometheus_client import Counter, Gauge

from jmafeed.catalog.event_types import Event
from jmafeed.catalog.log import (
    claim_consumer,
    consumer_lags,
    move_cursor,
    open_cursor,
    read_cursor,
    read_events,
    set_cursor,
)
from jmafeed.catalog.position import LogPosition
from jmafeed.database.connections import Connection, Database, DatabaseUnavailable, deadline
from jmafeed.errors import JmafeedError
from jmafeed.events.follow import READ_DEADLINE_S, listen, wait_for_events
from jmafeed.events.settings import ConsumerSettings
from jmafeed.network.backoff import Backoff

log = logging.getLogger(__name__)

LAG = Gauge("jmafeed_consumer_lag_events", "Events that a sink has still to take.", ["consumer"])
DELIVERIES = Counter(
    "jmafeed_consumer_deliveries",
    "Tries at delivering to a sink: delivered or failed.",
    ["consumer", "outcome"],
)

CONTENT_TYPE = "application/cloudevents+json; charset=utf-8"
# Within the 15 to 30 s that Standard Webhooks advises, and well inside the life of an idle claim.
SEND_TIMEOUT_S = 20
# Earthquake news goes stale fast, so a sink that is back must not wait long for it.
FIRST_RETRY_S, LONGEST_RETRY_S = 0.25, 30
CLAIM_INTERVAL_S = 1
LAG_INTERVAL_S = 1
STOP_GRACE_S = 2

Send = Callable[[Event], Awaitable[None]]
Sink = Callable[[], AbstractAsyncContextManager[Send]]


class DeliveryFailed(JmafeedError):
    """The message is logged, so it holds no URL. `wait_s` is a pause that the sink asked for."""

    def __init__(self, cause: str, wait_s: float = 0) -> None:
        super().__init__(cause)
        self.wait_s = wait_s


class Consumer:
    """A sink with a durable cursor. The connection that follows the log also holds the claim."""

    def __init__(
        self, name: str, sink: Sink, settings: ConsumerSettings, database: Database
    ) -> None:
        self.name, self._sink, self._settings, self._database = name, sink, settings, database
        self._backoff = Backoff(FIRST_RETRY_S, LONGEST_RETRY_S)
        self._position = LogPosition()
        self.problem: str | None = None
        self._delivered = DELIVERIES.labels(name, "delivered")
        self._failed = DELIVERIES.labels(name, "failed")

    async def run(self) -> None:
        """A failure gives up the claim: another daemon may be able to reach the sink."""
        while True:
            try:
                async with self._database.connection() as connection:
                    await self._serve(connection)
            except DatabaseUnavailable:
                await asyncio.sleep(CLAIM_INTERVAL_S)
            except DeliveryFailed as failure:
                self._failed.inc()
                if str(failure) != self.problem:
                    log.warning("%s: %s; its events are kept", self.name, failure)
                self.problem = str(failure)
                await asyncio.sleep(max(failure.wait_s, self._backoff.next_delay_s()))

    async def _serve(self, connection: Connection) -> None:
        while not await self._claim(connection):  # noqa: ASYNC110
            await asyncio.sleep(CLAIM_INTERVAL_S)
        async with self._sink() as send:
            woken = await listen(connection)
            while True:
                woken.clear()
                with deadline(connection, READ_DEADLINE_S):
                    events = await self._next_events(connection)
                for event in events:
                    if not await _with_grace(self._deliver(event, send, connection)):
                        break
                if not events:
                    await wait_for_events(woken)

    async def _claim(self, connection: Connection) -> bool:
        """False if another daemon is delivering."""
        with deadline(connection, READ_DEADLINE_S):
            if claimed := await claim_consumer(connection, self.name):
                await self._follow_cursor(connection)
            return claimed

    async def _next_events(self, connection: Connection) -> list[Event]:
        await self._follow_cursor(connection)
        return await read_events(connection, self._position.seq)

    async def _follow_cursor(self, connection: Connection) -> None:
        """Go to the cursor, which an operator may have set, or a rewind may have taken back."""
        cursor = await read_cursor(connection, self.name)
        if rewind := await self._position.recover(connection):
            log.warning("%s: the event log was rewound to seq %d", self.name, rewind.kept_seq)
            cursor = rewind.kept_seq if cursor is None else min(cursor, rewind.kept_seq)
            await set_cursor(connection, self.name, cursor)
        if cursor is None:
            cursor = await open_cursor(connection, self.name, at_end=self._settings.start == "end")
        if cursor != self._position.seq:
            self._position = await LogPosition.at(connection, cursor)
            await move_cursor(connection, self.name, cursor, self._position.seq)

    async def _deliver(self, event: Event, send: Send, connection: Connection) -> bool:
        """False if the cursor was set meanwhile."""
        if self._settings.types is None or event.type in self._settings.types:
            await send(event)
            self._delivered.inc()
            self._backoff.reset()
            if self.problem:
                log.info("%s is taking events again", self.name)
                self.problem = None
        before = self._position.seq
        self._position.advance(event)
        with deadline(connection, READ_DEADLINE_S):
            return await move_cursor(connection, self.name, before, event.seq)


async def _with_grace(delivery: Coroutine[None, None, bool]) -> bool:
    """On being stopped, let a delivery finish if it is quick, so that a restart repeats nothing."""
    task = asyncio.create_task(delivery)
    try:
        return await asyncio.shield(task)
    except asyncio.CancelledError:
        with suppress(Exception):
            await asyncio.wait_for(task, STOP_GRACE_S)
        raise


async def measure_lags(database: Database, names: Collection[str]) -> None:
    """From the cursors, so the figure is right whichever daemon delivers, or if none does."""
    while True:
        with suppress(DatabaseUnavailable):
            async with database.reader() as connection:
                with deadline(connection, READ_DEADLINE_S):
                    lags = await consumer_lags(connection)
            for name in lags.keys() & names:
                LAG.labels(name).set(lags[name])
        await asyncio.sleep(LAG_INTERVAL_S)
