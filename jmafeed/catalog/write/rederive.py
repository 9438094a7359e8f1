"""Deriving again what an older release derived, which a migration's SQL cannot do.

Each report and bulletin bears the number of the derivation that wrote it (`database/schema.sql`).
Raise that number when stored data should come out differently. The work is many small
transactions, each of which marks its own progress, so it can be stopped and daemons can go on.
"""

import logging
from collections.abc import Sequence

from jmafeed.bulletin.errors import BulletinError
from jmafeed.catalog.write import bulletins
from jmafeed.catalog.write.neighbourhood import lock_days
from jmafeed.catalog.write.rebuild import (
    examine_stored,
    reread_dossier,
    settle_dossier,
    stored_content,
    update_heading,
)
from jmafeed.catalog.write.steps import take_steps
from jmafeed.catalog.write.telegrams import locked_time
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.plurals import plural
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.errors import JmafeedError

log = logging.getLogger(__name__)
SQL = statements(__file__)


class UpgradeIncomplete(JmafeedError):
    """Some data could not be derived again, and stays as the older version left it."""


async def rederive(
    connection: Connection, progress: Progress = no_progress, *, wait: bool = True
) -> None:
    """Bring up to date all that older code wrote.

    Reports come first, so that the views fill soon, and links last, so that they are judged once,
    from whole data. Only an earthquake that comes out differently gets an event. One process works
    at a time: without `wait`, this returns at once if another is at it. Raises `UpgradeIncomplete`.
    """
    if not await connection.fetchval(SQL["lock"], wait):
        log.warning("another process is still bringing the catalog up to this version")
        return
    try:
        event_ids = await connection.fetchval(SQL["event_ids"])
        files = [bulletins.StoredFile(**row) for row in await connection.fetch(SQL["files"])]
        if event_ids or files:
            log.info(
                "deriving again %s and %s that an older version stored",
                plural(len(event_ids), "EventID"),
                plural(len(files), "bulletin"),
            )
        failures = await take_steps(connection, _rederive_reports, event_ids, "telegrams", progress)
        failures += await _rederive_bulletins(connection, files, progress)
        unsettled = await connection.fetchval(SQL["unsettled"])
        failures += await take_steps(connection, _rederive_links, unsettled, "linking", progress)
    finally:
        if not connection.is_closed():
            await connection.execute(SQL["unlock"])
    if failures:
        raise UpgradeIncomplete(
            f"{plural(len(failures), 'step')} of the upgrade failed, and will be tried again; "
            f"the first was {failures[0]}"
        )


async def _rederive_reports(connection: Connection, jma_event_id: str) -> None:
    # Parsed before the lock is taken, for which a live telegram may be waiting.
    ids = await connection.fetchval(SQL["telegram_ids"], jma_event_id)
    parsed = {id: await examine_stored(connection, id) for id in ids}
    async with connection.transaction():
        detected = locked_time(jma_event_id)
        await lock_days(connection, detected, detected)
        if all(
            each.report and each.report.jma_event_id == jma_event_id for each in parsed.values()
        ):
            for id, examined in parsed.items():
                await update_heading(connection, id, examined)
            await connection.execute(SQL["unsettle"], jma_event_id)
            await reread_dossier(connection, jma_event_id, parsed)
        else:
            # Nobody asked for this, so it takes nothing out of the catalog.
            log.warning(
                "keeping the earlier reading of EventID %r, of which a telegram no longer reads as "
                "its own: `jmafeed db rebuild` applies the new reading",
                jma_event_id,
            )
            await connection.execute(SQL["keep_reports"], ids)


async def _rederive_bulletins(
    connection: Connection, files: Sequence[bulletins.StoredFile], progress: Progress
) -> list[str]:
    """Every agency is settled first, since each file is linked with the lines of the others.

    Lines stay as they were read. `rebuild` reads a file again, which renews their ids.
    """
    settled = []

    async def settle_agency(connection: Connection, file: bulletins.StoredFile) -> None:
        async with stored_content(connection, file) as stream:
            try:
                await bulletins.correct_agency(connection, file, stream)
            except BulletinError as error:
                log.warning("keeping the agency of a file that is now refused: %s", error)
        settled.append(file)

    failures = await take_steps(connection, settle_agency, files, "agencies", progress)
    return failures + await take_steps(connection, _relink_file, settled, "bulletins", progress)


async def _relink_file(connection: Connection, file: bulletins.StoredFile) -> None:
    await bulletins.relink_bulletin(connection, file.bulletin_id)
    await connection.execute(SQL["mark_bulletin"], file.bulletin_id)


async def _rederive_links(connection: Connection, jma_event_id: str) -> None:
    async with connection.transaction():
        detected = locked_time(jma_event_id)
        now = await lock_days(connection, detected, detected)
        (row,) = await connection.fetch(SQL["take_unsettled"], jma_event_id)
        states = row["was_in_force"], row["in_force"]
        await settle_dossier(connection, row["id"], jma_event_id, states, now)
