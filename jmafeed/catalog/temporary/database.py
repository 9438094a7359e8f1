"""A catalog of some files, in an embedded database that is deleted after use."""

import logging
from collections.abc import AsyncIterator, Iterable, Sequence
from contextlib import asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import BinaryIO

from jmafeed.bulletin.options import ReadOptions
from jmafeed.bulletin.reader import is_bulletin
from jmafeed.catalog.write import neighbourhood
from jmafeed.catalog.write.bulletins import store_bulletin
from jmafeed.catalog.write.relinking import relink_bulletins
from jmafeed.catalog.write.station_history import import_station_history
from jmafeed.catalog.write.telegrams import AppendResult, append, examine_safely, is_live
from jmafeed.database.connections import Connection, Database, open_database
from jmafeed.database.statements import statements
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.domain.vocabulary import utc_now
from jmafeed.errors import JmafeedError
from jmafeed.files.archives import Member, members
from jmafeed.sources.source import Arrival
from jmafeed.telegram.reading.document import MAX_BYTES

log = logging.getLogger(__name__)
SQL = statements(__file__)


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
    """Import files into an empty database, and return how many were bulletins or live telegrams.

    The first bad file raises, since an answer from the rest would look whole.
    """
    async with database.writer() as connection:
        count = 0
        # Bulletins that come before any telegram are linked together, which is much quicker.
        unlinked: list[int] | None = []
        for file in files:
            with file.open() as stream:
                if await import_station_history(connection, stream, file.name):
                    continue
                if is_bulletin(stream):
                    ids = await _store(connection, stream, file.name, options, progress)
                    if unlinked is None:
                        await _link(connection, ids, progress)
                    else:
                        unlinked += ids
                    count += 1
                    continue
                raw = stream.read(MAX_BYTES + 1)
            await _link_first(connection, unlinked, progress)
            unlinked = None
            count += await _append(connection, file, raw)
        await _link_first(connection, unlinked, progress)
        return count


def nothing_there(paths: Sequence[Path]) -> JmafeedError:
    """The error for paths that hold no earthquake data."""
    return JmafeedError(f"{', '.join(map(str, paths))}: no bulletin or live telegram is there")


async def _store(
    connection: Connection, stream: BinaryIO, name: str, options: ReadOptions, progress: Progress
) -> list[int]:
    """Store a bulletin, and return the ids that are to be linked."""

    def named_progress(doing: str, done: float) -> None:
        progress(f"{doing} {name}", done)

    stored = await store_bulletin(connection, stream, name, options, named_progress)
    if stored is None:
        return []
    for note in (*stored.bulletin.assumptions, *stored.bulletin.problems):
        log.warning("%s", note)
    return stored.ids


async def _link_first(connection: Connection, ids: list[int] | None, progress: Progress) -> None:
    """Link the bulletins that are all that the database holds.

    A superseded line has no say in any earthquake, and nothing here is ever withdrawn. So such
    lines are dropped, which spares linking each with the line that replaced it.
    """
    if not ids:
        return
    await connection.execute(
        SQL["drop_superseded"].format(is_superseded=neighbourhood.SQL["is_superseded"])
    )
    await connection.execute(SQL["analyze"])
    # Every link has an end in another bulletin than the first.
    await _link(connection, ids[1:] or ids, progress)


async def _link(connection: Connection, ids: list[int], progress: Progress) -> None:
    if ids:
        async with connection.transaction():
            await relink_bulletins(connection, ids, progress)


async def _append(connection: Connection, file: Member, raw: bytes) -> bool:
    """Store a telegram, and return whether it is live."""
    examined = examine_safely(raw)
    if examined.report is None:
        raise JmafeedError(f"{file.name} is neither a bulletin nor a telegram: {examined.problem}")
    arrival = Arrival(raw, "import", utc_now(), file.name)
    if await append(connection, arrival, examined) == AppendResult.REJECTED:
        raise JmafeedError(f"{file.name} could not be stored")
    return is_live(examined.report)
