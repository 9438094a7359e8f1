"""Importing a bulletin: the file, its lines, their links and one event, in one commit."""

import asyncio
import hashlib
import zlib
from collections import Counter
from collections.abc import AsyncIterator, Callable, Iterator
from datetime import datetime, timedelta
from typing import Any, BinaryIO, NamedTuple

from asyncpg import Range

from jmafeed.bulletin.line import Line
from jmafeed.bulletin.options import ReadOptions
from jmafeed.bulletin.reader import Bulletin, read_bulletin
from jmafeed.catalog.database import Connection
from jmafeed.catalog.event_types import Import
from jmafeed.catalog.listing import State
from jmafeed.catalog.log import NewEvent, emit
from jmafeed.catalog.neighbourhood import MARGIN_S, lock_days, settle
from jmafeed.catalog.revision import Change, announcements
from jmafeed.catalog.statements import statements
from jmafeed.coverage import Coverage
from jmafeed.errors import JmafeedError

SQL = statements("bulletins")

CHUNK_BYTES = 1 << 20
# Lines are linked a slice of time after another, which bounds the memory that it takes.
SLICE = timedelta(days=16)
# An import this large leaves the planner's statistics far out until autovacuum comes round.
ANALYZE_FROM_LINES = 20_000

# Told the stage ("reading" or "linking") and how much of it is done, from 0 to 1.
Progress = Callable[[str, float], None]


class Imported(NamedTuple):
    summary: Import
    coverage: Coverage
    skipped: list[str]


class _Repeat(Exception):
    """Rolls the import back: the catalog holds these very lines."""


def _quietly(stage: str, done: float) -> None:
    pass


async def import_bulletin(
    connection: Connection,
    stream: BinaryIO,
    name: str,
    options: ReadOptions,
    progress: Progress = _quietly,
) -> Imported | None:
    """Import all of a file or none of it. None if it was there before, in whatever encoding."""
    try:
        async with connection.transaction():
            await connection.execute(SQL["lock"])
            file_id = await _store_file(connection, stream, name, options)
            imported = await _load(connection, file_id, stream, name, options, progress)
    except _Repeat:
        return None
    if imported.summary.line_count >= ANALYZE_FROM_LINES:
        await connection.execute(SQL["analyze"])
    return imported


async def reread_bulletin(connection: Connection, file: Any, stream: BinaryIO) -> bool:
    """Read a stored file again, and replace its bulletin if it now reads differently."""
    options = ReadOptions.model_validate(file["options"])
    try:
        async with connection.transaction():
            await connection.execute(SQL["lock"])
            await _load(connection, file["id"], stream, file["name"], options, _quietly)
    except _Repeat:
        return False
    return True


async def _store_file(
    connection: Connection, stream: BinaryIO, name: str, options: ReadOptions
) -> int:
    sha256 = (await asyncio.to_thread(hashlib.file_digest, stream, "sha256")).digest()  # type: ignore[arg-type]
    stated = options.model_dump(mode="json", exclude_defaults=True)
    file_id: int | None = await connection.fetchval(SQL["insert_file"], name, sha256, stated)
    if file_id is None:
        withdrawn: int | None = await connection.fetchval(SQL["withdrawn_file"], sha256, stated)
        if withdrawn is None:
            raise _Repeat
        return withdrawn
    stream.seek(0)
    level = 0 if stream.read(2) == b"\x1f\x8b" else 1
    stream.seek(0)
    position = 0
    while chunk := stream.read(CHUNK_BYTES):
        deflated = await asyncio.to_thread(zlib.compress, chunk, level)
        await connection.execute(SQL["insert_chunk"], file_id, position, deflated)
        position += 1
    return file_id


async def _load(
    connection: Connection,
    file_id: int,
    stream: BinaryIO,
    name: str,
    options: ReadOptions,
    progress: Progress,
) -> Imported:
    size = stream.seek(0, 2)
    stream.seek(0)
    bulletin = read_bulletin(stream, name, options)
    id = await connection.fetchval(SQL["open"], file_id, bulletin.format, bulletin.quality)
    tally = _Tally(bulletin, lambda: progress("reading", stream.tell() / size))
    await connection.copy_records_to_table("lines", records=tally.lines(), columns=Line._fields)

    coverage = bulletin.coverage
    ends = [*tally.ends, *(end for span in coverage.spans for end in span)]
    now = await connection.fetchval(
        SQL["close"],
        id,
        tally.count,
        bulletin.problems,
        Range(min(ends), max(ends), upper_inc=True) if ends else Range(empty=True),
        [Range(*span) for span in coverage.spans],
        coverage.min_magnitude,
        coverage.max_depth_km,
        *(coverage.area or (None,) * 4),
    )
    if await connection.fetchval(SQL["is_repeat"], id):
        raise _Repeat
    retired = await connection.fetch(SQL["retire"], file_id, id, now)
    ids = [id, *(row["id"] for row in retired)]
    summary = await _announce(
        connection,
        ids,
        now,
        progress,
        name=name,
        format=bulletin.format,
        quality=bulletin.quality,
        line_count=tally.count,
        first_time=min(tally.ends, default=None),
        last_time=max(tally.ends, default=None),
    )
    return Imported(summary, coverage, bulletin.problems)


async def withdraw_bulletin(
    connection: Connection, name: str, progress: Progress = _quietly
) -> Import:
    """Take back a bulletin, given by its id or its file's name. What it superseded returns."""
    async with connection.transaction():
        await connection.execute(SQL["lock"])
        found = await connection.fetch(SQL["standing"], name)
        if not found:
            raise JmafeedError(f"no bulletin in force has the id or name {name!r}")
        if len(found) > 1:
            ids = ", ".join(str(row["id"]) for row in found)
            raise JmafeedError(f"{name!r} names the bulletins {ids}: give one id")
        about = dict(found[0])
        id = about.pop("id")
        now = await connection.fetchval(SQL["withdraw"], id)
        return await _announce(connection, [id], now, progress, withdrawn=True, **about)


async def _announce(
    connection: Connection, ids: list[int], now: datetime, progress: Progress, **about: Any
) -> Import:
    """Bring the catalog in line with bulletins that came or went, and announce the first."""
    counts: Counter[str] = Counter()
    events = []
    for id in ids:
        async for change in relink(connection, id, now, progress):
            if change.was_listed or change.after.standing.state == State.LISTED:
                counts[change.after.standing.state] += 1
            events += _merge_of_known_ids(change)
    summary = Import(
        bulletin_id=ids[0],
        linked=counts[State.MERGED],
        updated=counts[State.LISTED],
        superseded=counts[State.SUPERSEDED],
        **about,
    )
    await emit(connection, [*events, NewEvent("catalog.imported", ids[0], summary)])
    return summary


def _merge_of_known_ids(change: Change) -> list[NewEvent]:
    """One event stands for the import, but followers must hear when an id they hold is merged."""
    standing = change.after.standing
    if standing.merged_into and standing.jma_event_id and change.was_listed:
        return announcements([change])
    return []


async def relink(
    connection: Connection, bulletin_id: int, now: datetime, progress: Progress = _quietly
) -> AsyncIterator[Change]:
    """Settle every listing that a bulletin can link, supersede or restore."""
    extent = await connection.fetchval(SQL["extent"], bulletin_id)
    if extent.isempty:
        return
    margin = timedelta(seconds=MARGIN_S)
    start, last = extent.lower - margin, extent.upper + margin
    while start <= last:
        end = min(start + SLICE, last)
        await lock_days(connection, start, end)
        if ids := await connection.fetchval(SQL["affected"], bulletin_id, start, end, margin):
            for change in await settle(connection, [], ids, now):
                yield change
        progress("linking", 1 - (last - end) / (last - extent.lower + margin))
        start += SLICE


class _Tally:
    """Passes a bulletin's lines on, noting their number and their first and last times."""

    def __init__(self, bulletin: Bulletin, on_batch: Callable[[], None]) -> None:
        self._bulletin = bulletin
        self._on_batch = on_batch
        self.count = 0
        self.ends: list[datetime] = []

    def lines(self) -> Iterator[Line]:
        for batch in filter(None, self._bulletin.batches()):
            times = [line.time for line in batch]
            self.count += len(batch)
            self.ends = [min(times + self.ends), max(times + self.ends)]
            self._on_batch()
            yield from batch
