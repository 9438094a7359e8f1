"""Importing a bulletin: the file, its lines, their links and one event, in one commit."""

import asyncio
import hashlib
import io
import os
import zlib
from collections import deque
from collections.abc import Callable, Container, Iterator
from contextlib import suppress
from datetime import datetime
from typing import Any, BinaryIO, NamedTuple, cast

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
from jmafeed.files.signatures import GZIP_MAGIC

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

    def __str__(self) -> str:
        return repr(self.name)


class Unlinked(NamedTuple):
    """A file whose lines are stored. The catalog is not whole until `ids` have been relinked."""

    ids: list[int]  # of its bulletin, and then of the earlier readings that this retired
    bulletin: Bulletin
    ends: list[datetime]


class _Repeat(Exception):
    """Rolls the import back: it would change nothing."""


def content_digest(stream: BinaryIO) -> bytes:
    """What a stored file is known by."""
    return hashlib.file_digest(cast(io.BufferedReader, stream), "sha256").digest()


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
    reinstate: bool = True,
) -> Imported | None:
    """Import all of a file or none of it. None if `store_bulletin` finds it to be a repeat."""
    async with connection.transaction():
        stored = await store_bulletin(
            connection,
            stream,
            name,
            options,
            progress,
            path=path,
            upcoming=upcoming,
            reinstate=reinstate,
        )
        if stored is None:
            return None
        summary = await relink_bulletins(connection, stored.ids, progress)
    if summary.line_count >= ANALYZE_FROM_LINES:
        await connection.execute(SQL["analyze"])
    read = stored.bulletin
    return Imported(summary, read.coverage, read.problems, stored.ends, read.assumptions)


async def store_bulletin(
    connection: Connection,
    stream: BinaryIO,
    name: str,
    options: ReadOptions,
    progress: Progress,
    *,
    path: str | None = None,
    upcoming: Container[str] = (),
    reinstate: bool = True,
) -> Unlinked | None:
    """Store a file and its lines. None if it is in force already, in whatever encoding.

    A file that a later import has overridden is no repeat, and comes back into force. It is one if
    that file's name is `upcoming` in the same command, so a folder can be imported again and again.
    Without `reinstate` it is always one.
    """

    async def check_repeat(alike: list[int], new_id: int | None = None) -> None:
        for id in alike:
            overriding = await connection.fetchval(SQL["overriding"], id, new_id)
            if not reinstate or all(each in upcoming for each in overriding):
                raise _Repeat

    with suppress(_Repeat):
        async with connection.transaction():
            await connection.execute(SQL["lock"])
            sha256 = await asyncio.to_thread(content_digest, stream)
            stated = options.model_dump(mode="json", exclude_defaults=True)
            await check_repeat(await connection.fetchval(SQL["same_file"], sha256, stated))
            file_id = await connection.fetchval(
                SQL["insert_file"], name, path and stored_path(path), sha256, stated
            )
            await _store_content(connection, file_id, stream)
            id, bulletin, ends = await _load(connection, file_id, stream, name, options, progress)
            await check_repeat(await connection.fetchval(SQL["alike"], id), id)
            retired = await connection.fetchval(SQL["retire_earlier_readings"], file_id, id)
            return Unlinked([id, *retired], bulletin, ends)
    return None


async def reread_bulletin(connection: Connection, file: StoredFile, stream: BinaryIO) -> bool:
    """Read a stored file again, and replace its bulletin if it now reads differently.

    Otherwise only its agency is corrected: call `relink_bulletin` next.
    """
    options = ReadOptions.model_validate(file.options)
    with suppress(_Repeat):
        async with connection.transaction():
            await connection.execute(SQL["lock"])
            id, bulletin, _ = await _load(
                connection, file.id, stream, file.name, options, no_progress
            )
            if await connection.fetchval(SQL["alike"], id):
                raise _Repeat
            retired = await connection.fetchval(SQL["retire_earlier_readings"], file.id, id)
            await relink_bulletins(connection, [id, *retired], no_progress)
            return True
    await connection.execute(SQL["set_agency"], file.id, bulletin.agency)
    return False


async def correct_agency(connection: Connection, file: StoredFile, stream: BinaryIO) -> None:
    """Give a stored bulletin the agency that its file states. Call `relink_bulletin` next."""

    def stated_agency() -> str:
        bulletin = read_bulletin(stream, file.name, ReadOptions.model_validate(file.options))
        deque(bulletin.batches(), maxlen=0)
        return bulletin.agency

    await connection.execute(SQL["set_agency"], file.id, await asyncio.to_thread(stated_agency))


async def _store_content(connection: Connection, file_id: int, stream: BinaryIO) -> None:
    stream.seek(0)
    level = 0 if stream.read(len(GZIP_MAGIC)) == GZIP_MAGIC else 1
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
) -> tuple[int, Bulletin, list[datetime]]:
    """Store a reading of the file. Returns its id, and the times of its first and last lines."""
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
    return id, bulletin, counter.ends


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
