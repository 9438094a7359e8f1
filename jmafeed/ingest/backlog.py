"""The telegrams in the spool, and getting them into the database."""

import asyncio
from collections import Counter
from collections.abc import Awaitable, Callable
from concurrent.futures import Executor
from pathlib import Path

from jmafeed.database.connections import Connection, DatabaseUnavailable
from jmafeed.ingest.serial_order import SerialOrder
from jmafeed.ingest.spool import Spool
from jmafeed.ingest.throttled_log import ThrottledWarning
from jmafeed.sources.source import Arrival
from jmafeed.telegram.glance import glance

RETRY_S = 0.1
# After this many the spool is listed again, so that an early warning does not wait for thousands.
BATCH = 200

Store = Callable[[Connection, Arrival], Awaitable[None]]


class Backlog:
    def __init__(self, spool: Spool, order: SerialOrder, threads: Executor) -> None:
        self.count = len(spool.waiting())
        self.problem: str | None = None
        self._spool, self._order, self._threads = spool, order, threads
        self._urgent: set[Path] = set()
        self._failures: Counter[Path] = Counter()
        self._warn = ThrottledWarning()

    async def put(self, arrival: Arrival) -> None:
        """Return once it would survive a power cut. Raises `OSError`."""
        path = await asyncio.wrap_future(self._threads.submit(self._spool.put, arrival))
        self.count += 1
        if glance(arrival.raw).urgent:
            self._urgent.add(path)

    async def drain_some(self, connect: Callable[[], Awaitable[Connection]], store: Store) -> None:
        """Try to store a batch, on a connection of its own so that live telegrams do not wait."""
        waiting = await asyncio.wrap_future(self._threads.submit(self._spool.waiting))
        self.count = len(waiting)
        # One that fails goes last, so that even if it kills the connection it blocks no other.
        waiting.sort(key=lambda path: (self._failures[path], path not in self._urgent))
        try:
            if waiting:
                await self._drain(await connect(), waiting[:BATCH], store)
        except DatabaseUnavailable as error:
            self._note_problem(error)
        if not self.count:
            self.problem = None
            self._failures.clear()
            self._urgent.clear()

    async def _drain(self, connection: Connection, paths: list[Path], store: Store) -> None:
        moved = False
        try:
            for path in paths:
                try:
                    moved |= await self._drain_file(connection, path, store)
                except Exception as error:
                    self._failures[path] += 1
                    self._note_problem(error)
                    if connection.is_closed():
                        return
                    await asyncio.sleep(RETRY_S)
        finally:
            connection.terminate()
        if not moved:
            await asyncio.sleep(RETRY_S)

    async def _drain_file(self, connection: Connection, path: Path, store: Store) -> bool:
        """False if it must wait for an earlier serial."""
        arrival = await asyncio.wrap_future(self._threads.submit(self._spool.read, path))
        if self._order.has_earlier(glance(arrival.raw)):
            return False
        await store(connection, arrival)
        await asyncio.wrap_future(self._threads.submit(path.unlink))
        self.count -= 1
        self.problem = None
        self._urgent.discard(path)
        return True

    def _note_problem(self, error: Exception) -> None:
        self.problem = f"the spool is not draining: {error}"
        self._warn(self.problem)
