"""Deriving the catalog again from the stored bytes.

Nothing is deleted from the history: where the result differs, earthquakes get new revisions and
events. The work is many small transactions, so daemons can go on running.
"""

import logging
import zlib
from dataclasses import dataclass
from tempfile import TemporaryFile
from typing import Any

from jmafeed.catalog.association import dossier
from jmafeed.catalog.association.revision import announcements
from jmafeed.catalog.log import emit
from jmafeed.catalog.write import bulletins
from jmafeed.catalog.write.neighbourhood import around, lock_days, settle
from jmafeed.catalog.write.telegrams import (
    AppendResult,
    examine_safely,
    heading,
    internal_problem,
    is_live,
    locked_time,
    store_dossier,
    store_report,
)
from jmafeed.database.connections import Connection, DatabaseUnavailable, outages
from jmafeed.database.statements import statements
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.errors import JmafeedError
from jmafeed.telegram.parser import Examined

log = logging.getLogger(__name__)
SQL = statements(__file__)


@dataclass(slots=True)
class Rebuilt:
    telegrams: int = 0
    telegrams_changed: int = 0
    bulletins: int = 0
    bulletins_changed: int = 0
    revisions: int = 0


async def rebuild(connection: Connection, progress: Progress = no_progress) -> Rebuilt:
    result = Rebuilt()
    ids = await connection.fetchval(SQL["telegram_ids"])
    for result.telegrams, id in enumerate(ids, 1):
        result.telegrams_changed += await _reread_telegram(connection, id)
        progress("telegrams", result.telegrams / len(ids))

    event_ids = await connection.fetchval(SQL["event_ids"])
    for done, jma_event_id in enumerate(event_ids, 1):
        result.revisions += await _rebuild_dossier(connection, jma_event_id)
        progress("earthquakes", done / len(event_ids))

    files = await connection.fetch(SQL["files"])
    for result.bulletins, file in enumerate(files, 1):
        if await _reread_file(connection, file):
            result.bulletins_changed += 1
        else:
            result.revisions += await bulletins.relink_bulletin(connection, file["bulletin_id"])
        progress("bulletins", result.bulletins / len(files))
    return result


async def _reread_telegram(connection: Connection, id: int) -> bool:
    examined = await _examine(connection, id)
    columns = heading(examined)
    if twin := await connection.fetchval(SQL["twin"], id, examined.digest):
        # Only now readable, and it had also come in a form that could be read at the time.
        columns = (None, AppendResult.IGNORED, f"the same as telegram {twin}", *columns[3:])
    return await _set_heading(connection, id, columns)


async def _set_heading(connection: Connection, id: int, columns: tuple[Any, ...]) -> bool:
    try:
        with outages(connection):
            return bool(await connection.fetchval(SQL["set_heading"], id, *columns))
    except DatabaseUnavailable:
        raise
    except Exception as error:
        return await _reject(connection, id, error)


async def _reject(connection: Connection, id: int, error: Exception) -> bool:
    columns = heading(Examined(b"", None, internal_problem(error)))
    return bool(await connection.fetchval(SQL["set_heading"], id, None, *columns[1:]))


async def _rebuild_dossier(connection: Connection, jma_event_id: str) -> int:
    try:
        with outages(connection):
            return await _derive_dossier(connection, jma_event_id)
    except DatabaseUnavailable:
        raise
    except Exception as error:
        # The fault that once kept a telegram out is still there. It must not stop the rest.
        for id in await connection.fetchval(SQL["never_stored"], jma_event_id):
            if is_live((await _examine(connection, id)).report):
                await _reject(connection, id, error)
    return await _derive_dossier(connection, jma_event_id)


async def _derive_dossier(connection: Connection, jma_event_id: str) -> int:
    async with connection.transaction():
        detected = locked_time(jma_event_id)
        now = await lock_days(connection, detected, detected)
        in_force: dossier.InForce = {}
        stored = []
        for id in await connection.fetchval(SQL["telegrams_of"], jma_event_id):
            digest, report, _ = await _examine(connection, id)
            if is_live(report):
                summary = dossier.summarise(report, id, digest)
                await store_report(connection, report, summary)
                in_force = dossier.with_report(in_force, report.type, summary)
                stored.append(id)
        row = await connection.fetchrow(SQL["prune_dossier"], jma_event_id, stored)
        if row is None:
            return 0
        await store_dossier(connection, row["id"], jma_event_id, in_force)
        was, now_is = (
            dossier.dossier_listing(row["id"], jma_event_id, each)
            for each in (row["in_force"], in_force)
        )
        made = await settle(connection, around(was) + around(now_is), [row["id"]], now)
        await emit(connection, announcements(made))
    return len(made)


async def _examine(connection: Connection, id: int) -> Examined:
    return examine_safely(await connection.fetchval(SQL["raw"], id))


async def _reread_file(connection: Connection, file: Any) -> bool:
    with TemporaryFile() as stream:
        position = 0
        while deflated := await connection.fetchval(SQL["chunk"], file["id"], position):
            stream.write(zlib.decompress(deflated))
            position += 1
        try:
            return await bulletins.reread_bulletin(connection, file, stream)
        except DatabaseUnavailable:
            raise
        except JmafeedError as error:
            log.warning("keeping the earlier reading of a file that is now refused: %s", error)
            return False
