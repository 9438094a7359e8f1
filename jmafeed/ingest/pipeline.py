"""Every source's way in: straight to the database, or through the spool while it is away."""

import asyncio
import logging
from contextlib import suppress

from jmafeed.backoff import Backoff
from jmafeed.catalog import schema
from jmafeed.catalog.database import Connection, Database, DatabaseAway, deadline, outages
from jmafeed.catalog.launcher import EmbeddedError
from jmafeed.catalog.telegrams import Outcome, append, examine_safely
from jmafeed.ingest import metrics
from jmafeed.ingest.spool import Spool
from jmafeed.sources.source import Arrival
from jmafeed.telegram.parser import Examined
from jmafeed.vocabulary import Clock, utc_now

log = logging.getLogger(__name__)

# How long a telegram stays in memory alone when the database stops answering.
LIVE_DEADLINE_S = 3
# A spooled telegram is safe, so it can wait out a slow database or an import's lock.
SPOOLED_DEADLINE_S = 60
CHECK_INTERVAL_S = 1
# Plain XML up to this size parses faster than a thread is woken. The rest must not hold up a pong.
INLINE_BYTES = 32_000


class Pipeline:
    def __init__(self, database: Database, spool: Spool, clock: Clock = utc_now) -> None:
        self.database_problem: str | None = "not connected yet"
        self.spool_problem: str | None = None
        self.spooled = len(spool.waiting())
        self._database = database
        self._spool = spool
        self._clock = clock
        self._connection: Connection | None = None
        self._turn = asyncio.Lock()  # first come, first served
        self._in_hand: set[asyncio.Task[bool]] = set()
        self._spool_filled = asyncio.Event()
        metrics.SPOOL.set_function(lambda: self.spooled)
        metrics.DATABASE_UP.set_function(lambda: self.database_problem is None)

    async def deliver(self, arrival: Arrival) -> bool:
        """See `Deliver`. Cancelling the caller does not abandon the telegram."""
        task = asyncio.create_task(self._make_safe(arrival))
        self._in_hand.add(task)
        task.add_done_callback(self._in_hand.discard)
        return await asyncio.shield(task)

    async def is_responsive(self) -> None:
        """Return once a telegram would get its turn."""
        async with self._turn:
            pass

    async def close(self) -> None:
        """Finish the telegrams in hand."""
        try:
            await asyncio.gather(*self._in_hand)
        finally:
            self._disconnect("stopped")

    async def _make_safe(self, arrival: Arrival) -> bool:
        while True:
            async with self._turn:
                examined = await _examine(arrival.raw)
                if outcome := await self._append_live(arrival, examined):
                    return outcome != Outcome.REJECTED
            if await self._put_in_spool(arrival):
                return examined.report is not None
            await asyncio.sleep(CHECK_INTERVAL_S)

    async def _append_live(self, arrival: Arrival, examined: Examined) -> Outcome | None:
        connection = self._connection
        if connection is None:
            return None
        try:
            with deadline(connection, LIVE_DEADLINE_S):
                return await self._append(connection, arrival, examined)
        except Exception as error:
            if connection.is_closed() or connection.is_in_transaction():
                self._disconnect(str(error))
            else:
                log.warning("spooling a telegram that cannot be stored now: %s", error)
            return None

    async def _append(self, connection: Connection, arrival: Arrival, found: Examined) -> Outcome:
        with metrics.COMMIT.time():
            outcome = await append(connection, arrival, found)
        report = found.report
        label = metrics.type_label(None if outcome == Outcome.REJECTED else report)
        metrics.TELEGRAMS.labels(arrival.source, label, outcome).inc()
        self.spool_problem = None
        if outcome == Outcome.REJECTED:
            cause = found.problem or "an internal error"
            log.warning("rejected %r from %s: %r", arrival.reference, arrival.source, cause)
        elif report and outcome == Outcome.ACCEPTED:
            delay_s = (self._clock() - report.issued_at).total_seconds()
            metrics.DELAY.labels(arrival.source).observe(max(0, delay_s))
            log.info("accepted %s %r from %s", label, report.jma_event_id, arrival.source)
        return outcome

    async def _put_in_spool(self, arrival: Arrival) -> bool:
        try:
            await asyncio.to_thread(self._spool.put, arrival)
        except OSError as error:
            metrics.SPOOL_ERRORS.inc()
            self.spool_problem = f"cannot write to {self._spool.folder}: {error.strerror}"
            log.error("%s; holding a telegram in memory and trying again", self.spool_problem)
            return False
        self.spool_problem = None
        self.spooled += 1
        self._spool_filled.set()
        return True

    async def connect(self) -> None:
        """Try once. Raises only if the database can never be used."""
        try:
            connection = await self._database.connect()
            with outages(connection), deadline(connection, LIVE_DEADLINE_S):
                await connection.execute(schema.SQL["writer_session"])
                await connection.execute(schema.SQL["live_session"])
        except (DatabaseAway, EmbeddedError) as error:
            self._disconnect(str(error))
        else:
            self._connection, self.database_problem = connection, None
            self._spool_filled.set()
            log.info("connected to the database")

    def _disconnect(self, problem: str) -> None:
        if self._connection:
            self._connection.terminate()
        if problem not in (self.database_problem, "stopped"):
            log.error("%s; telegrams go to the spool until it is back", problem)
        self._connection, self.database_problem = None, problem

    async def keep_connected(self) -> None:
        backoff = Backoff(0.2, 2)
        while True:
            if self._connection is None:
                await self.connect()
            if self._connection is None:
                await asyncio.sleep(backoff.next_delay_s())
                continue
            backoff.reset()
            await asyncio.sleep(CHECK_INTERVAL_S)
            # Shielded, or stopping would leave a cancelled query in the way of the last telegram.
            await asyncio.shield(self._check_connection())

    async def _check_connection(self) -> None:
        async with self._turn:
            if connection := self._connection:
                try:
                    with outages(), deadline(connection, LIVE_DEADLINE_S):
                        if await connection.fetchval(schema.SQL["is_read_only"]):
                            raise DatabaseAway("the database has become read-only")
                except DatabaseAway as error:
                    self._disconnect(str(error))

    async def drain_spool(self) -> None:
        """On a connection of its own, so that a backlog does not hold up live telegrams."""
        while True:
            await self._spool_filled.wait()
            self._spool_filled.clear()
            if self._connection:
                with suppress(DatabaseAway, EmbeddedError):
                    await self._drain_once()
                if self.spooled:
                    await asyncio.sleep(CHECK_INTERVAL_S)
                    self._spool_filled.set()

    async def _drain_once(self) -> None:
        waiting = await asyncio.to_thread(self._spool.waiting)
        self.spooled = len(waiting)
        if not waiting:
            return
        async with self._database.writer() as connection:
            for path in waiting:
                try:
                    arrival = await asyncio.to_thread(self._spool.read, path)
                    examined = await _examine(arrival.raw)
                    with deadline(connection, SPOOLED_DEADLINE_S):
                        await self._append(connection, arrival, examined)
                    path.unlink()
                except DatabaseAway:
                    raise
                except Exception as error:
                    log.error("%s stays in the spool: %s", path.name, error)
                else:
                    self.spooled -= 1


async def _examine(raw: bytes) -> Examined:
    with metrics.PARSE.time():
        if len(raw) <= INLINE_BYTES and raw.startswith(b"<"):
            return examine_safely(raw)
        return await asyncio.to_thread(examine_safely, raw)
