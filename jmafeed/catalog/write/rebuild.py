"""Deriving the catalog again from the stored bytes.

Nothing is deleted from the history: where the result differs, earthquakes get new revisions and
events. The work is many small transactions, so daemons can go on running.
"""

import logging
import zlib
from collections.abc import AsyncIterator, Iterable, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from tempfile import TemporaryFile
from typing import BinaryIO, NamedTuple

from jmafeed.catalog.association import dossier
from jmafeed.catalog.association.revision import announcements
from jmafeed.catalog.log import emit
from jmafeed.catalog.write import bulletins
from jmafeed.catalog.write.neighbourhood import lock_days, settle
from jmafeed.catalog.write.reports import store_report
from jmafeed.catalog.write.steps import take_steps
from jmafeed.catalog.write.telegrams import (
    AppendResult,
    Heading,
    examine_safely,
    heading,
    internal_problem,
    is_live,
    locked_time,
    store_dossier,
)
from jmafeed.database.connections import Connection, DatabaseUnavailable, database_errors
from jmafeed.database.statements import statements
from jmafeed.domain.plurals import plural
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.errors import JmafeedError
from jmafeed.telegram.parser import Examined

log = logging.getLogger(__name__)
SQL = statements(__file__)


class RebuildIncomplete(JmafeedError):
    """Some data could not be derived again. All the rest was."""


@dataclass(slots=True)
class Rebuilt:
    telegrams: int = 0
    telegrams_changed: int = 0
    bulletins: int = 0
    bulletins_changed: int = 0
    revisions: int = 0


class RereadDossier(NamedTuple):
    id: int
    was_in_force: dossier.InForce
    in_force: dossier.InForce


class _Batch(NamedTuple):
    """The telegrams that are stored under one EventID, or a single one that is under none."""

    jma_event_id: str | None
    telegram_ids: list[int]

    def __str__(self) -> str:
        return repr(self.jma_event_id) if self.jma_event_id else f"id {self.telegram_ids[0]}"


async def rebuild(connection: Connection, progress: Progress = no_progress) -> Rebuilt:
    """Read every stored telegram and file again, and revise what comes out differently.

    What the database refuses is passed over, and named at the end by `RebuildIncomplete`.
    """
    result = Rebuilt()
    # EventIDs that gained a telegram which was stored under another, or under none.
    gained: set[str] = set()
    step = partial(_rebuild_batch, result, gained)
    batches = [_Batch(**row) for row in await connection.fetch(SQL["batches"])]
    failures = await take_steps(connection, step, batches, "telegrams", progress)
    batches = [_Batch(jma_event_id, []) for jma_event_id in sorted(gained)]
    failures += await take_steps(connection, step, batches, "telegrams", no_progress)
    files = [bulletins.StoredFile(**row) for row in await connection.fetch(SQL["files"])]
    failures += await take_steps(
        connection, partial(_rebuild_bulletin, result), files, "bulletins", progress
    )
    if failures:
        raise RebuildIncomplete(
            f"{plural(len(failures), 'step')} of the rebuild failed, and the rest is done. Run it "
            f"again once the cause is gone; the first was {failures[0]}"
        )
    return result


async def _rebuild_batch(
    result: Rebuilt, gained: set[str], connection: Connection, batch: _Batch
) -> None:
    """Each telegram is parsed once, for its row and for its dossier."""
    parsed: dict[int, Examined] = {}
    for id in batch.telegram_ids:
        examined = parsed[id] = await examine_stored(connection, id)
        result.telegrams += 1
        result.telegrams_changed += await update_heading(connection, id, examined)
        if is_live(examined.report) and examined.report.jma_event_id != batch.jma_event_id:
            gained.add(examined.report.jma_event_id)
    if batch.jma_event_id is not None:
        gained.discard(batch.jma_event_id)
        result.revisions += await _rebuild_dossier(connection, batch.jma_event_id, parsed)


async def _rebuild_bulletin(
    result: Rebuilt, connection: Connection, file: bulletins.StoredFile
) -> None:
    result.bulletins += 1
    if await _reread_file(connection, file):
        result.bulletins_changed += 1
    else:
        result.revisions += await bulletins.relink_bulletin(connection, file.bulletin_id)


async def update_heading(connection: Connection, id: int, examined: Examined) -> bool:
    """Store what a telegram's bytes say of its row. Returns whether that changed."""
    columns = heading(examined)
    if twin := await connection.fetchval(SQL["twin"], id, examined.digest):
        # Only now readable, and it had also come in a form that could be read at the time.
        problem = f"the same as telegram {twin}"
        columns = columns._replace(digest=None, outcome=AppendResult.IGNORED, problem=problem)
    return await _set_heading(connection, id, columns)


async def _set_heading(connection: Connection, id: int, columns: Heading) -> bool:
    try:
        with database_errors(connection):
            return bool(await connection.fetchval(SQL["set_heading"], id, *columns))
    except DatabaseUnavailable:
        raise
    except Exception as error:
        return await _reject(connection, id, error)


async def _reject(connection: Connection, id: int, error: Exception) -> bool:
    columns = heading(Examined(b"", None, internal_problem(error)))._replace(digest=None)
    return bool(await connection.fetchval(SQL["set_heading"], id, *columns))


async def _rebuild_dossier(
    connection: Connection, jma_event_id: str, parsed: Mapping[int, Examined]
) -> int:
    try:
        with database_errors(connection):
            return await _derive_dossier(connection, jma_event_id, parsed)
    except DatabaseUnavailable:
        raise
    except Exception as error:
        # The fault that once kept a telegram out is still there. It must not stop the rest.
        for id in await connection.fetchval(SQL["never_stored"], jma_event_id):
            if is_live((await examine_stored(connection, id)).report):
                await _reject(connection, id, error)
    return await _derive_dossier(connection, jma_event_id, parsed)


async def _derive_dossier(
    connection: Connection, jma_event_id: str, parsed: Mapping[int, Examined]
) -> int:
    async with connection.transaction():
        detected = locked_time(jma_event_id)
        now = await lock_days(connection, detected, detected)
        reread = await reread_dossier(connection, jma_event_id, parsed)
        if reread is None:
            return 0
        states = reread.was_in_force, reread.in_force
        return await settle_dossier(connection, reread.id, jma_event_id, states, now)


async def reread_dossier(
    connection: Connection, jma_event_id: str, parsed: Mapping[int, Examined]
) -> RereadDossier | None:
    """Store an EventID's reports and dossier anew, under its day's lock. None if it has none."""
    in_force: dossier.InForce = {}
    stored = []
    for id in await connection.fetchval(SQL["telegrams_of"], jma_event_id):
        digest, report, _ = parsed.get(id) or await examine_stored(connection, id)
        if is_live(report):
            summary = dossier.summarise(report, id, digest)
            await store_report(connection, report, summary)
            in_force = dossier.with_report(in_force, report.type, summary)
            stored.append(id)
    row = await connection.fetchrow(SQL["prune_dossier"], jma_event_id, stored)
    if row is None:
        return None
    await store_dossier(connection, row["id"], jma_event_id, in_force)
    return RereadDossier(row["id"], row["in_force"], in_force)


async def settle_dossier(
    connection: Connection,
    id: int,
    jma_event_id: str,
    states: Iterable[dossier.InForce],
    now: datetime,
) -> int:
    """Link again around each place that a dossier has had, and emit. Returns the new revisions."""
    listings = [dossier.dossier_listing(id, jma_event_id, in_force) for in_force in states]
    made = await settle(connection, [id], now, listings)
    await emit(connection, announcements(made))
    return len(made)


async def examine_stored(connection: Connection, id: int) -> Examined:
    return examine_safely(await connection.fetchval(SQL["raw"], id))


@asynccontextmanager
async def stored_content(
    connection: Connection, file: bulletins.StoredFile
) -> AsyncIterator[BinaryIO]:
    """The bytes of an imported file."""
    with TemporaryFile() as stream:
        position = 0
        while deflated := await connection.fetchval(SQL["chunk"], file.id, position):
            stream.write(zlib.decompress(deflated))
            position += 1
        stream.seek(0)
        yield stream


async def _reread_file(connection: Connection, file: bulletins.StoredFile) -> bool:
    async with stored_content(connection, file) as stream:
        try:
            return await bulletins.reread_bulletin(connection, file, stream)
        except DatabaseUnavailable:
            raise
        except JmafeedError as error:
            log.warning("keeping the earlier reading of a file that is now refused: %s", error)
            return False
