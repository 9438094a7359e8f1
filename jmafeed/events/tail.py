"""The end of the event log, followed on one connection for any number of readers."""

import asyncio
from collections import deque
from contextlib import aclosing, suppress
from typing import NamedTuple, Self

from jmafeed.catalog.event_types import Event
from jmafeed.catalog.log import last_seq, read_events
from jmafeed.database.connections import Database
from jmafeed.events.follow import follow

# A VXSE47's event can take 200 kB, so only a few are kept or read at a time.
KEPT = 64
BATCH = 32


class EncodedEvent(NamedTuple):
    """An event, encoded once however many read it."""

    seq: int
    type: str
    json: bytes

    @classmethod
    def of(cls, event: Event) -> Self:
        return cls(event.seq, event.type, event.model_dump_json().encode())


class Tail:
    """Readers at the end of the log are served from memory, and those behind it from the table."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._newest: deque[EncodedEvent] = deque(maxlen=KEPT)
        self._last = 0
        self._grown = asyncio.Event()
        self._following: asyncio.Task[None] | None = None
        # A crowd that reconnects at once takes two of the pool's connections, not all.
        self._turns = asyncio.Semaphore(2)

    async def end(self) -> int:
        """The last seq of the log. Call this before `read`: the first call starts following."""
        async with self._turns, self._database.reader() as connection:
            end = await last_seq(connection)
        if self._following is None or self._following.done():
            self._newest.clear()
            self._last = end
            self._following = asyncio.create_task(self._follow(end))
        return end

    async def read(self, after: int, wait_s: float) -> list[EncodedEvent]:
        """The next events, or none if none comes in time."""
        if self._following and self._following.done():
            self._following.result()
        with suppress(TimeoutError):
            async with asyncio.timeout(wait_s):
                while after >= self._last:
                    await self._grown.wait()
        if after >= self._last - len(self._newest):
            return [entry for entry in self._newest if entry.seq > after][:BATCH]
        async with self._turns, self._database.reader() as connection:
            return [EncodedEvent.of(event) for event in await read_events(connection, after, BATCH)]

    async def close(self) -> None:
        if self._following:
            self._following.cancel()
            await asyncio.wait([self._following])

    async def _follow(self, after: int) -> None:
        async with aclosing(follow(self._database.connect, after)) as events:
            async for event in events:
                self._newest.append(EncodedEvent.of(event))
                self._last = event.seq
                self._grown.set()
                self._grown.clear()
                await asyncio.sleep(0)  # readers keep up with a burst, and so stay out of the pool
