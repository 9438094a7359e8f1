"""Importing a bulletin: the file, its lines, their links and one event, in one commit."""

import asyncio
import hashlib
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from datetime import datetime
from typing import Any, BinaryIO, NamedTuple

from asyncpg import Range

from jmafeed.bulletin.line import Line
from jmafeed.bulletin.options import ReadOptions
from jmafeed.bulletin.reader import Bulletin, read_bulletin
from jmafeed.catalog.event_types import Import
from jmafeed.catalog.write.relinking import relink_bulletins
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.coverage import Coverage
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.errors import JmafeedError

SQL = statements(__file__)

CHUNK_BYTES = 1 << 20
# An import this large leaves the planner's statistics far out until autovacuum comes round.
ANALYZE_FROM_LINES = 20_000


class Imported(NamedTuple):
    summary: Import
    coverage: Coverage
    skipped: list[str]
    ends: list[datetime]  # the times of its first and last lines, if it has any
    assumptions: list[str]


class StoredFile(NamedTuple):
    """A row of `bulletin_files`, with the id of its bulletin in force."""

    id: int
    name: str
    options: dict[str, Any]
    bulletin_id: int


class _Repeat(Exception):
    """Rolls the import back: it would change nothing."""


async def import_bulletin(
    connection: Connection,
    stream: BinaryIO,
    name: str,
    options: ReadOptions,
    progress: Progress = no_progress,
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


async def reread_bulletin(connection: Connection, file: StoredFile, stream: BinaryIO) -> bool:
    """Read a stored file again, and replace its bulletin if it now reads differently."""
    options = ReadOptions.model_validate(file.options)
    try:
        async with connection.transaction():
            await connection.execute(SQL["lock"])
            await _load(connection, file.id, stream, file.name, options, no_progress)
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
        raise _Repeat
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
    counter = _LineCounter(bulletin, lambda: progress("reading", stream.tell() / size))
    await connection.copy_records_to_table("lines", records=counter.lines(), columns=Line._fields)

    coverage = bulletin.coverage
    ends = [*counter.ends, *(end for span in coverage.spans for end in span)]
    await connection.execute(
        SQL["close"],
        id,
        counter.count,
        bulletin.problems,
        Range(min(ends), max(ends), upper_inc=True) if ends else Range(empty=True),
        [Range(*span) for span in coverage.spans],
        coverage.min_magnitude,
        coverage.max_depth_km,
        *(coverage.area or (None,) * 4),
        bulletin.agency,
    )
    if await connection.fetchval(SQL["is_repeat"], id):
        raise _Repeat
    retired = await connection.fetchval(SQL["retire_earlier_readings"], file_id, id)
    summary = await relink_bulletins(connection, [id, *retired], progress)
    return Imported(summary, coverage, bulletin.problems, counter.ends, bulletin.assumptions)


async def withdraw_bulletin(
    connection: Connection, name: str, progress: Progress = no_progress
) -> Import:
    """Take back a bulletin, given by its id or its file's name. What it superseded returns."""
    async with connection.transaction():
        await connection.execute(SQL["lock"])
        ids = await connection.fetchval(SQL["in_force"], name)
        if not ids:
            raise JmafeedError(f"no bulletin in force has the id or name {name!r}")
        if len(ids) > 1:
            listed = ", ".join(map(str, ids))
            raise JmafeedError(f"{name!r} names the bulletins {listed}: give one id")
        await connection.execute(SQL["withdraw"], ids[0])
        return await relink_bulletins(connection, ids, progress)


async def relink_bulletin(connection: Connection, id: int) -> int:
    """Associate a bulletin's listings again. Returns how many earthquakes that changed."""
    with suppress(_Repeat):
        async with connection.transaction():
            await connection.execute(SQL["lock"])
            summary = await relink_bulletins(connection, [id], no_progress)
            if changed := summary.linked + summary.updated + summary.superseded:
                return changed
            raise _Repeat
    return 0


class _LineCounter:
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
