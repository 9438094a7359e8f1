"""The end of the event log, followed on one connection for any number of readers."""

import asyncio
from collections import deque
from collections.abc import AsyncIterator
from contextlib import aclosing, asynccontextmanager, suppress
from dataclasses import dataclass
from itertools import accumulate
from typing import NamedTuple, Self

from jmafeed.catalog.event_types import Event
from jmafeed.catalog.log import last_seq, read_events
from jmafeed.catalog.position import LogPosition
from jmafeed.catalog.rewinds import Rewind, record_rewind, resume_point
from jmafeed.database.connections import Connection, Database, deadline
from jmafeed.events.follow import READ_DEADLINE_S, follow, log_rewind

# A VXSE47's event can take 200 kB, so only a few are kept or read at a time.
KEPT = 64
BATCH = 32
# A client that has stalled holds on to its batch until it is dropped.
BATCH_BYTES = 256_000


class EncodedEvent(NamedTuple):
    """An event, encoded once however many read it."""

    seq: int
    type: str
    json: bytes

    @classmethod
    def of(cls, event: Event) -> Self:
        return cls(event.seq, event.type, event.model_dump_json().encode())


@dataclass(slots=True)
class TailReader:
    """The last seq that a reader was given, and how many of the tail's rewinds it has followed."""

    after: int
    rewinds: int


class Tail:
    """Readers at the end of the log are served from memory, and those behind it from the table."""

    def __init__(self, database: Database) -> None:
        self._database = database
        self._newest: deque[EncodedEvent] = deque(maxlen=KEPT)
        self._position = LogPosition()
        self._rewinds: list[Rewind] = []
        self._changed = asyncio.Event()
        self._following: asyncio.Task[None] | None = None
        # A crowd that reconnects at once takes two of the pool's connections, not all.
        self._turns = asyncio.Semaphore(2)
        self._starting = asyncio.Lock()

    async def open(self, after: int | None) -> TailReader:
        """A reader that resumes after a seq, or starts at the end of the log."""
        async with self._connection() as connection:
            async with self._starting:
                await self._keep_following(connection)
            rewinds = len(self._rewinds)
            if after is None:
                return TailReader(await last_seq(connection), rewinds)
            return TailReader(await resume_point(connection, after), rewinds)

    async def read(self, reader: TailReader, wait_s: float) -> list[EncodedEvent]:
        """The reader's next events. None, if none comes in time or it was moved back."""
        if self._following and self._following.done() and not self._following.cancelled():
            self._following.result()
        with suppress(TimeoutError):
            async with asyncio.timeout(wait_s):
                while reader.after >= self._position.seq and reader.rewinds == len(self._rewinds):
                    await self._changed.wait()
        if missed := self._rewinds[reader.rewinds :]:
            reader.after = min(reader.after, *(rewind.kept_seq for rewind in missed))
            reader.rewinds += len(missed)
            return []
        if reader.after >= self._position.seq - len(self._newest):
            entries = [entry for entry in self._newest if entry.seq > reader.after][:BATCH]
        else:
            async with self._connection() as connection:
                events = await read_events(connection, reader.after, BATCH)
            entries = [EncodedEvent.of(event) for event in events]
        starts = accumulate((len(entry.json) for entry in entries), initial=0)
        entries = [
            each for each, start in zip(entries, starts, strict=False) if start < BATCH_BYTES
        ]
        reader.after = entries[-1].seq if entries else reader.after
        return entries

    async def close(self) -> None:
        if self._following:
            self._following.cancel()
            await asyncio.wait([self._following])

    @asynccontextmanager
    async def _connection(self) -> AsyncIterator[Connection]:
        async with self._turns, self._database.reader() as connection:
            with deadline(connection, READ_DEADLINE_S):
                yield connection

    async def _keep_following(self, connection: Connection) -> None:
        """Also catches a rewind that the follower has yet to see, or its memory would be served."""
        if self._following is None:
            self._position = await LogPosition.at(connection, await last_seq(connection))
        elif not self._following.done() and await self._position.is_intact(connection):
            return
        await self.close()
        try:
            if rewind := await self._position.recover(connection):
                await self._rewind(connection, rewind)
        finally:
            self._following = asyncio.create_task(self._follow())

    async def _rewind(self, connection: Connection, rewind: Rewind) -> None:
        self._newest.clear()
        self._rewinds.append(rewind)
        self._wake_readers()
        await log_rewind(connection, rewind)
        await record_rewind(connection, rewind)

    async def _follow(self) -> None:
        async with aclosing(follow(self._database.connect, self._position, self._rewind)) as events:
            async for event in events:
                self._newest.append(EncodedEvent.of(event))
                self._wake_readers()
                await asyncio.sleep(0)  # readers keep up with a burst, and so stay out of the pool

    def _wake_readers(self) -> None:
        self._changed.set()
        self._changed.clear()
