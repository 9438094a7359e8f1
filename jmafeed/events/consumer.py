"""Delivering the log to a sink: in order, at least once, and from one daemon at a time."""

import asyncio
import logging
from collections.abc import Awaitable, Callable, Collection, Coroutine
from contextlib import AbstractAsyncContextManager, aclosing, suppress

from prometheus_client import Counter, Gauge

from jmafeed.catalog.event_types import Event
from jmafeed.catalog.log import advance_cursor, claim_consumer, consumer_lags, open_cursor
from jmafeed.database.connections import Connection, Database, DatabaseUnavailable, deadline
from jmafeed.errors import JmafeedError
from jmafeed.events.follow import READ_DEADLINE_S, follow_on
from jmafeed.events.settings import ConsumerSettings
from jmafeed.network.backoff import Backoff

log = logging.getLogger(__name__)

LAG = Gauge("jmafeed_consumer_lag_events", "Events that a sink has still to take.", ["consumer"])
DELIVERIES = Counter(
    "jmafeed_consumer_deliveries", "Tries at delivering to a sink.", ["consumer", "outcome"]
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
        while (after := await self._claim(connection)) is None:  # noqa: ASYNC110
            await asyncio.sleep(CLAIM_INTERVAL_S)
        async with self._sink() as send, aclosing(follow_on(connection, after)) as events:
            async for event in events:
                await _with_grace(self._deliver(event, send, connection))

    async def _claim(self, connection: Connection) -> int | None:
        """The cursor, unless another daemon is delivering."""
        with deadline(connection, READ_DEADLINE_S):
            if not await claim_consumer(connection, self.name):
                return None
            return await open_cursor(connection, self.name, at_end=self._settings.start == "end")

    async def _deliver(self, event: Event, send: Send, connection: Connection) -> None:
        if self._settings.types is None or event.type in self._settings.types:
            await send(event)
            self._delivered.inc()
            self._backoff.reset()
            if self.problem:
                log.info("%s is taking events again", self.name)
                self.problem = None
        with deadline(connection, READ_DEADLINE_S):
            await advance_cursor(connection, self.name, event.seq)


async def _with_grace(delivery: Coroutine[None, None, None]) -> None:
    """On being stopped, let a delivery finish if it is quick, so that a restart repeats nothing."""
    task = asyncio.create_task(delivery)
    try:
        await asyncio.shield(task)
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
