"""A catalog of some files, in an embedded database that is deleted after use."""

import logging
from collections.abc import AsyncIterator, Iterable, Sequence
from contextlib import asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from jmafeed.bulletin.options import ReadOptions
from jmafeed.bulletin.reader import is_bulletin
from jmafeed.catalog.write.bulletins import import_bulletin
from jmafeed.catalog.write.telegrams import AppendResult, append, examine_safely, is_live
from jmafeed.database.connections import Connection, Database, open_database
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.domain.vocabulary import utc_now
from jmafeed.errors import JmafeedError
from jmafeed.files.archives import Member, members
from jmafeed.sources.source import Arrival
from jmafeed.telegram.reading.document import MAX_BYTES

log = logging.getLogger(__name__)


@asynccontextmanager
async def temporary_catalog(
    paths: Sequence[Path], options: ReadOptions | None = None, progress: Progress = no_progress
) -> AsyncIterator[Database]:
    """A database that holds these files, folders or archives, for the length of the block."""
    async with temporary_database() as database:
        if not await import_members(database, members(paths), options or ReadOptions(), progress):
            raise nothing_there(paths)
        yield database


@asynccontextmanager
async def temporary_database() -> AsyncIterator[Database]:
    """An empty database, which never waits for the disk."""
    with TemporaryDirectory(prefix="jmafeed-files-") as folder:
        async with open_database(None, Path(folder), durable=False) as database:
            yield database


async def import_members(
    database: Database, files: Iterable[Member], options: ReadOptions, progress: Progress
) -> int:
    """Import files, and return how many were bulletins or live telegrams.

    The first bad file raises, since an answer from the rest would look whole.
    """
    async with database.writer() as connection:
        return sum([await _import(connection, file, options, progress) for file in files])


def nothing_there(paths: Sequence[Path]) -> JmafeedError:
    """The error for paths that hold no earthquake data."""
    return JmafeedError(f"{', '.join(map(str, paths))}: no bulletin or live telegram is there")


async def _import(
    connection: Connection, file: Member, options: ReadOptions, progress: Progress
) -> bool:
    def named_progress(doing: str, done: float) -> None:
        progress(f"{doing} {file.name}", done)

    with file.open() as stream:
        if is_bulletin(stream):
            imported = await import_bulletin(connection, stream, file.name, options, named_progress)
            for note in (*imported.assumptions, *imported.skipped) if imported else ():
                log.warning("%s", note)
            return True
        raw = stream.read(MAX_BYTES + 1)
    examined = examine_safely(raw)
    if examined.report is None:
        raise JmafeedError(f"{file.name} is neither a bulletin nor a telegram: {examined.problem}")
    arrival = Arrival(raw, "import", utc_now(), file.name)
    if await append(connection, arrival, examined) == AppendResult.REJECTED:
        raise JmafeedError(f"{file.name} could not be stored")
    return is_live(examined.report)
