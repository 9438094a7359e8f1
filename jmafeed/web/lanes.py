"""Taking turns at the database, with a limit on every wait."""

import asyncio
from collections.abc import AsyncIterator, Callable, Iterator
from contextlib import AbstractAsyncContextManager, asynccontextmanager, contextmanager, suppress

from aiohttp import web

from jmafeed.database.connections import Connection, DatabaseUnavailable, deadline

GIVE_WAY_S = 0.2


class LaneFull(DatabaseUnavailable):
    """No place came free in time."""


class Precedence:
    """Lets short reads go first. Each has many steps, which would all queue behind downloads."""

    def __init__(self) -> None:
        self._reads = 0
        self._no_reads = asyncio.Event()
        self._no_reads.set()

    @contextmanager
    def reading(self) -> Iterator[None]:
        self._reads += 1
        self._no_reads.clear()
        try:
            yield
        finally:
            self._reads -= 1
            if not self._reads:
                self._no_reads.set()

    async def give_way(self) -> None:
        """Wait for the reads in hand, but not for so long that a download stands still."""
        with suppress(TimeoutError):
            async with asyncio.timeout(GIVE_WAY_S):
                await self._no_reads.wait()


PRECEDENCE = web.AppKey("precedence", Precedence)


class Lane:
    """One kind of query, which waits for no other kind."""

    def __init__(
        self,
        connect: Callable[[], AbstractAsyncContextManager[Connection]],
        *,
        places: int,
        queue_s: float,
        deadline_s: float,
    ) -> None:
        self._connect, self._queue_s, self._deadline_s = connect, queue_s, deadline_s
        self._places = asyncio.Semaphore(places)

    @asynccontextmanager
    async def connection(self) -> AsyncIterator[Connection]:
        """Raises `DatabaseUnavailable`, also if the wait or the block takes too long."""
        try:
            async with asyncio.timeout(self._queue_s):
                await self._places.acquire()
        except TimeoutError:
            raise LaneFull("too many queries are running") from None
        try:
            async with self._connect() as connection:
                with deadline(connection, self._deadline_s):
                    yield connection
        finally:
            self._places.release()
