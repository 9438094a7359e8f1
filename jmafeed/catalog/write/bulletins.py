"""Importing a bulletin: the file, its lines, their links and one event, in one commit."""

import asyncio
import hashlib
import os
import zlib
from collections import deque
from collections.abc import Awaitable, Callable, Container, Iterator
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
from jmafeed.domain.printable import escape_unprintable
from jmafeed.domain.progress import Progress, no_progress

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
    """Rolls the import back: it would change nothing, but for the `agency` that it found."""

    def __init__(self, agency: str | None = None) -> None:
        self.agency = agency


def content_digest(stream: BinaryIO) -> bytes:
    """What a stored file is known by."""
    return hashlib.file_digest(stream, "sha256").digest()  # type: ignore[arg-type]


def stored_path(path: str) -> str:
    """The one spelling of a file's path, or an archive member's, by which `withdraw` finds it."""
    return escape_unprintable(os.path.realpath(path))


async def import_bulletin(
    connection: Connection,
    stream: BinaryIO,
    name: str,
    options: ReadOptions,
    progress: Progress = no_progress,
    *,
    path: str | None = None,
    upcoming: Container[str] = (),
) -> Imported | None:
    """Import all of a file or none of it. None if it is in force already, in whatever encoding.

    A file that a later import has overridden is no repeat, and comes back into force. It is one if
    that file's name is `upcoming` in the same command, so a folder can be imported again and again.
    """

    async def is_repeat(alike: list[int]) -> bool:
        for id in alike:
            if all(name in upcoming for name in await connection.fetchval(SQL["overriding"], id)):
                return True
        return False

    try:
        async with connection.transaction():
            await connection.execute(SQL["lock"])
            sha256 = await asyncio.to_thread(content_digest, stream)
            stated = options.model_dump(mode="json", exclude_defaults=True)
            if await is_repeat(await connection.fetchval(SQL["same_file"], sha256, stated)):
                return None
            file_id = await connection.fetchval(
                SQL["insert_file"], name, path and stored_path(path), sha256, stated
            )
            await _store_content(connection, file_id, stream)
            imported = await _load(connection, file_id, stream, name, options, progress, is_repeat)
    except _Repeat:
        return None
    if imported.summary.line_count >= ANALYZE_FROM_LINES:
        await connection.execute(SQL["analyze"])
    return imported


async def reread_bulletin(connection: Connection, file: StoredFile, stream: BinaryIO) -> bool:
    """Read a stored file again, and replace its bulletin if it now reads differently.

    Otherwise only its agency is corrected: call `relink_bulletin` next.
    """

    async def is_repeat(alike: list[int]) -> bool:
        return bool(alike)

    options = ReadOptions.model_validate(file.options)
    try:
        async with connection.transaction():
            await connection.execute(SQL["lock"])
            await _load(connection, file.id, stream, file.name, options, no_progress, is_repeat)
    except _Repeat as repeat:
        await connection.execute(SQL["set_agency"], file.id, repeat.agency)
        return False
    return True


async def correct_agency(connection: Connection, file: StoredFile, stream: BinaryIO) -> None:
    """Give a stored bulletin the agency that its file states. Call `relink_bulletin` next."""

    def stated_agency() -> str:
        bulletin = read_bulletin(stream, file.name, ReadOptions.model_validate(file.options))
        deque(bulletin.batches(), maxlen=0)
        return bulletin.agency

    await connection.execute(SQL["set_agency"], file.id, await asyncio.to_thread(stated_agency))


async def _store_content(connection: Connection, file_id: int, stream: BinaryIO) -> None:
    stream.seek(0)
    level = 0 if stream.read(2) == b"\x1f\x8b" else 1
    stream.seek(0)
    position = 0
    while chunk := stream.read(CHUNK_BYTES):
        deflated = await asyncio.to_thread(zlib.compress, chunk, level)
        await connection.execute(SQL["insert_chunk"], file_id, position, deflated)
        position += 1


async def _load(
    connection: Connection,
    file_id: int,
    stream: BinaryIO,
    name: str,
    options: ReadOptions,
    progress: Progress,
    is_repeat: Callable[[list[int]], Awaitable[bool]],
) -> Imported:
    """`is_repeat` is asked about the bulletins in force that say the same."""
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
    if await is_repeat(await connection.fetchval(SQL["alike"], id)):
        raise _Repeat(bulletin.agency)
    retired = await connection.fetchval(SQL["retire_earlier_readings"], file_id, id)
    summary = await relink_bulletins(connection, [id, *retired], progress)
    return Imported(summary, coverage, bulletin.problems, counter.ends, bulletin.assumptions)


async def relink_bulletin(connection: Connection, id: int) -> int:
    """Associate a bulletin's listings again. Returns how many earthquakes that changed."""
    with suppress(_Repeat):
        async with connection.transaction():
            await connection.execute(SQL["lock"])
            summary = await relink_bulletins(connection, [id], no_progress, any_agency=True)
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
