"""Taking turns at the database, with a limit on every wait."""

import asyncio
from collections.abc import AsyncIterator, Callable
from contextlib import AbstractAsyncContextManager, asynccontextmanager

from jmafeed.database.connections import Connection, DatabaseUnavailable, deadline


class LaneFull(DatabaseUnavailable):
    """No place came free in time."""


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
