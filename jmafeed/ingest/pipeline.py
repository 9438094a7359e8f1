"""Every source's way in: straight to the database, or through the spool while it is away."""

import asyncio
import logging
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from jmafeed.catalog.write.telegrams import AppendResult, append, examine_safely
from jmafeed.database import schema
from jmafeed.database.connections import (
    Connection,
    Database,
    DatabaseUnavailable,
    deadline,
    outages,
)
from jmafeed.domain.vocabulary import Clock, utc_now
from jmafeed.errors import JmafeedError
from jmafeed.ingest import metrics
from jmafeed.ingest.backlog import Backlog
from jmafeed.ingest.serial_order import SerialOrder
from jmafeed.ingest.spool import Spool
from jmafeed.ingest.throttled_log import ThrottledWarning
from jmafeed.network.backoff import Backoff
from jmafeed.sources.source import Arrival
from jmafeed.telegram.glance import glance
from jmafeed.telegram.parser import Examined

log = logging.getLogger(__name__)

T = TypeVar("T")

# A telegram is in memory alone while it waits for its lane, its turn and its commit. Past any of
# these limits it goes to the spool.
TURN_DEADLINE_S = 0.5
LIVE_DEADLINE_S = 3
# A spooled telegram is safe, so it can wait out a slow database.
SPOOLED_DEADLINE_S = 60
CHECK_INTERVAL_S = 1
# Plain XML up to this size parses faster than a thread is woken. The rest must not hold up a pong.
INLINE_BYTES = 32_000


class Pipeline:
    def __init__(self, database: Database, spool: Spool, clock: Clock = utc_now) -> None:
        self.has_tried_to_connect = asyncio.Event()
        # Called with a telegram's digest after each commit, also of a repeat.
        self.on_stored: Callable[[bytes], None] = lambda digest: None
        self._database = database
        self._spool = spool
        self._clock = clock
        self._connection: Connection | None = None
        # Each lane stores one telegram at a time, in order of arrival, and the two take
        # turns at the connection. So an early warning waits for one other commit at most.
        self._urgent_lane, self._other_lane = asyncio.Lock(), asyncio.Lock()
        self._turn = asyncio.Lock()
        # The loop's own threads can all be taken by imports, or by name lookups that hang.
        self._threads = ThreadPoolExecutor(4, "pipeline")
        self._order = SerialOrder()
        self._backlog = Backlog(spool, self._order, self._threads)
        self._in_flight: set[asyncio.Task[bool]] = set()
        self._closing = False
        self._spool_filled = asyncio.Event()
        self._connection_problem: str | None = "not connected yet"
        self._write_problem: str | None = None
        self._warn = ThrottledWarning()
        metrics.SPOOL.set_function(lambda: self.spooled)
        metrics.DATABASE_UP.set_function(lambda: self.database_problem is None)

    @property
    def spooled(self) -> int:
        return self._backlog.count

    @property
    def database_problem(self) -> str | None:
        # The spool is tried only for what the database did not take.
        return self._connection_problem or (self._write_problem and "the database takes nothing")

    @property
    def spool_problem(self) -> str | None:
        return self._write_problem or self._backlog.problem

    async def deliver(self, arrival: Arrival) -> bool:
        """See `Deliver`. Cancelling the caller does not abandon the telegram."""
        task = asyncio.create_task(self._persist(arrival))
        self._in_flight.add(task)
        task.add_done_callback(self._in_flight.discard)
        return await asyncio.shield(task)

    async def is_responsive(self) -> None:
        """Return once a telegram would get its turn, and a thread."""
        for lock in (self._urgent_lane, self._other_lane, self._turn):
            async with lock:
                pass
        await self._in_thread(bool, None)

    async def close(self) -> None:
        """Finish the telegrams in hand. Raises if neither database nor spool takes them."""
        self._closing = True
        results = await asyncio.gather(*self._in_flight, return_exceptions=True)
        async with self._turn:
            self._disconnect("stopped")
        self._threads.shutdown(wait=False)
        if failures := [result for result in results if isinstance(result, BaseException)]:
            raise JmafeedError(f"stopped with {len(failures)} telegrams not stored: {failures[0]}")

    async def _persist(self, arrival: Arrival) -> bool:
        head = glance(arrival.raw)
        self._order.note_arrived(head)
        # Parsed at once, a small one uses the time in which the database works on those before it.
        examined = await self._examine(arrival.raw) if _is_small(arrival.raw) else None
        lane = self._urgent_lane if head.urgent else self._other_lane
        while True:
            if self._connection and await _acquire_in_time(lane):
                try:
                    examined = examined or await self._examine(arrival.raw)
                    overtakes = self._order.has_earlier(head, spooled_only=True)
                    outcome = None if overtakes else await self._append_in_turn(arrival, examined)
                finally:
                    lane.release()
                if outcome:  # a repeat of what was rejected is no better than the first
                    return outcome != AppendResult.REJECTED and examined.report is not None
            self._order.note_spooled(head)
            if await self._put_in_spool(arrival):
                return (examined or await self._examine(arrival.raw)).report is not None
            if self._closing:
                raise JmafeedError(self._write_problem)
            await asyncio.sleep(CHECK_INTERVAL_S)

    async def _in_thread(self, work: Callable[..., T], *arguments: object) -> T:
        return await asyncio.get_running_loop().run_in_executor(self._threads, work, *arguments)

    async def _examine(self, raw: bytes) -> Examined:
        with metrics.PARSE.time():
            if _is_small(raw):
                return examine_safely(raw)
            return await self._in_thread(examine_safely, raw)

    async def _append_in_turn(self, arrival: Arrival, examined: Examined) -> AppendResult | None:
        if not await _acquire_in_time(self._turn):
            return None
        try:
            return await self._append_live(arrival, examined)
        finally:
            self._turn.release()

    async def _append_live(self, arrival: Arrival, examined: Examined) -> AppendResult | None:
        connection = self._connection
        if connection is None:
            return None
        try:
            with deadline(connection, LIVE_DEADLINE_S):
                outcome = await self._append(connection, arrival, examined)
        except Exception as error:
            if connection.is_closed() or connection.is_in_transaction():
                self._disconnect(str(error))
            else:
                self._warn(f"spooling telegrams that cannot be stored now: {error}")
            return None
        self._write_problem = None
        return outcome

    async def _append(
        self, connection: Connection, arrival: Arrival, found: Examined
    ) -> AppendResult:
        with metrics.COMMIT.time():
            outcome = await append(connection, arrival, found)
        self._order.note_stored(glance(arrival.raw))
        self.on_stored(found.digest)
        report = found.report
        label = metrics.type_label(None if outcome == AppendResult.REJECTED else report)
        metrics.TELEGRAMS.labels(arrival.source, label, outcome).inc()
        if outcome == AppendResult.REJECTED:
            cause = found.problem or "an internal error"
            log.warning("rejected %r from %s: %r", arrival.reference, arrival.source, cause)
        elif report and outcome == AppendResult.ACCEPTED:
            delay_s = (self._clock() - report.issued_at).total_seconds()
            metrics.DELAY.labels(arrival.source).observe(max(0, delay_s))
            log.info("accepted %s %r from %s", label, report.jma_event_id, arrival.source)
        return outcome

    async def _put_in_spool(self, arrival: Arrival) -> bool:
        try:
            await self._backlog.put(arrival)
        except OSError as error:
            metrics.SPOOL_ERRORS.inc()
            problem = f"cannot write to {self._spool.folder}: {error.strerror}"
            if problem != self._write_problem:
                log.error("%s; holding telegrams in memory, where a stop would lose them", problem)
            self._write_problem = problem
            return False
        self._write_problem = None
        self._spool_filled.set()
        return True

    async def connect(self) -> None:
        """Try once. Raises only if the database can never be used."""
        try:
            self._connection = await self._open()
        except DatabaseUnavailable as error:
            self._disconnect(str(error))
        else:
            self._connection_problem = None
            self._spool_filled.set()
            log.info("connected to the database")
        self.has_tried_to_connect.set()

    async def _open(self) -> Connection:
        connection = await self._database.connect()
        try:
            with outages(connection), deadline(connection, LIVE_DEADLINE_S):
                await connection.execute(schema.SQL["writer_session"])
                await connection.execute(schema.SQL["live_session"])
            await _check(connection)
        except BaseException:
            connection.terminate()
            raise
        return connection

    def _disconnect(self, problem: str) -> None:
        if self._connection:
            self._connection.terminate()
        if problem not in (self._connection_problem, "stopped"):
            log.error("%s; telegrams go to the spool until it is back", problem)
        self._connection, self._connection_problem = None, problem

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
            if self._connection:
                try:
                    await _check(self._connection)
                except DatabaseUnavailable as error:
                    self._disconnect(str(error))

    async def drain_spool(self) -> None:
        while True:
            await self._spool_filled.wait()
            self._spool_filled.clear()
            if self._connection is None:
                continue
            try:
                await self._backlog.drain_some(self._open, self._append_spooled)
            finally:
                if self.spooled:
                    self._spool_filled.set()
            if self._backlog.problem:
                await asyncio.sleep(CHECK_INTERVAL_S)

    async def _append_spooled(self, connection: Connection, arrival: Arrival) -> None:
        examined = await self._examine(arrival.raw)
        with deadline(connection, SPOOLED_DEADLINE_S):
            await self._append(connection, arrival, examined)


def _is_small(raw: bytes) -> bool:
    return len(raw) <= INLINE_BYTES and raw.startswith(b"<")


async def _acquire_in_time(lock: asyncio.Lock) -> bool:
    try:
        async with asyncio.timeout(TURN_DEADLINE_S):
            return await lock.acquire()
    except TimeoutError:
        return False


async def _check(connection: Connection) -> None:
    with outages(), deadline(connection, LIVE_DEADLINE_S):
        if await connection.fetchval(schema.SQL["is_read_only"]):
            raise DatabaseUnavailable("the database is read-only")
