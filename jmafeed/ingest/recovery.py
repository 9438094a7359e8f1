"""Sending the sources back for what the database lacks: after it came back short, or on request."""

import asyncio
import hashlib
import logging
from collections.abc import Iterable
from contextlib import suppress
from datetime import date, datetime, time
from pathlib import Path
from urllib.parse import urlsplit

from pydantic import AwareDatetime, BaseModel, Field

from jmafeed.catalog.position import LogPosition
from jmafeed.catalog.query import gaps
from jmafeed.database.connections import Connection, Database, DatabaseUnavailable, deadline
from jmafeed.domain.vocabulary import JST, utc_now
from jmafeed.files.atomic import atomic_write_bytes
from jmafeed.ingest.spool import Spool
from jmafeed.sources.source import Gap, RefetchingSource, Source
from jmafeed.sources.state import StateFile, state_path

log = logging.getLogger(__name__)

CHECK_INTERVAL_S = 1
CHECK_DEADLINE_S = 60  # working a gap out reads through the telegrams
KEPT_DIGESTS = 32
REQUEST_SUFFIX = ".backfill"


class RecoveryState(BaseModel):
    """What the database is known to have held."""

    started_at: AwareDatetime = Field(default_factory=utc_now)
    position: LogPosition = LogPosition()
    # The last commits, in hex. They may be newer than `position`, or have made no event.
    digests: list[str] = []
    # Sources that started with no memory, each with a time before which it cannot have delivered.
    newcomers: dict[str, AwareDatetime] = {}


class Recovery:
    """Make it before the sources run, since it notes which of them have no state yet."""

    def __init__(
        self,
        database: Database,
        state_dir: Path,
        sources: Iterable[Source],
        spool: Spool,
    ) -> None:
        self.has_tried = asyncio.Event()
        self._database = database
        self._state_dir = state_dir
        self._sources = [source for source in sources if isinstance(source, RefetchingSource)]
        self._state = StateFile(state_dir, "recovery", RecoveryState)
        # What waits in the spool is about to be stored, and says nothing of where the catalog ends.
        started_at = utc_now()
        with suppress(IndexError, OSError):
            started_at = spool.read(spool.waiting()[0]).received_at
        for source in self._sources:
            if not state_path(state_dir, source.name).exists():
                self._state.value.newcomers.setdefault(source.name, started_at)
        self._state.changed()

    def note_stored(self, digest: bytes) -> None:
        self._state.value.digests.append(digest.hex())
        self._state.changed()

    async def run(self) -> None:
        async with self._state.autosave():
            while True:
                with suppress(DatabaseUnavailable):
                    await self.check()
                self.has_tried.set()
                await asyncio.sleep(CHECK_INTERVAL_S)

    async def check(self) -> None:
        """Hand the sources each gap that there is. A gap is forgotten only once they have it."""
        async with self._database.reader() as connection:
            with deadline(connection, CHECK_DEADLINE_S):
                await self._check_for_loss(connection)
                await self._brief_newcomers(connection)
                await self._take_requests(connection)

    async def _check_for_loss(self, connection: Connection) -> None:
        memory = self._state.value
        position, digests = memory.position.model_copy(), list(memory.digests)
        has_digests = await gaps.has_digests(connection, map(bytes.fromhex, digests))
        rewind = await position.move_to_end(connection)
        if rewind or not has_digests:
            intact = (position if rewind else memory.position).marks
            gap = await gaps.gap_after(connection, intact[-1].time if intact else memory.started_at)
            log.error("the database came back short: fetching again from %s on", _when(gap))
            await self._refetch(gap)
            del memory.digests[: len(digests)]
        else:
            del memory.digests[: max(len(digests) - KEPT_DIGESTS, 0)]
        if position != memory.position or not has_digests:
            memory.position = position
            self._state.changed()

    async def _brief_newcomers(self, connection: Connection) -> None:
        """A source with no memory, as on a new machine, goes on from where the catalog ends."""
        newcomers = self._state.value.newcomers
        for source in self._sources:
            if started_at := newcomers.get(source.name):
                if received_at := await gaps.last_received(connection, started_at):
                    await source.refetch(await gaps.gap_after(connection, received_at))
                del newcomers[source.name]
                self._state.changed()

    async def _take_requests(self, connection: Connection) -> None:
        for request in list(self._state_dir.glob(f"????-??-??{REQUEST_SUFFIX}")):
            since = datetime.combine(date.fromisoformat(request.stem), time(), JST)
            gap = await gaps.gap_from(connection, since)
            log.info("fetching again from %s on, as asked", _when(gap))
            await self._refetch(gap)
            request.unlink(missing_ok=True)

    async def _refetch(self, gap: Gap) -> None:
        for source in self._sources:
            await source.refetch(gap)


def request_backfill(state_dir: Path, first_day: date) -> Path:
    """Leave a request for whoever runs the sources. The file goes once they have taken it up."""
    request = state_dir / f"{first_day.isoformat()}{REQUEST_SUFFIX}"
    atomic_write_bytes(request, b"")
    return request


def source_state_dir(database_url: str | None, data_dir: Path) -> Path:
    """One for each database, so that a new one is sent what the old one already had."""
    parts = urlsplit(database_url or "")
    server = parts.netloc.rpartition("@")[2] + parts.path
    name = hashlib.sha256(server.encode()).hexdigest()[:12] if database_url else "embedded"
    folder = data_dir / "sources" / name
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return folder


def _when(gap: Gap) -> str:
    return gap.since.isoformat(timespec="seconds")
