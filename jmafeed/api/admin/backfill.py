"""Fetching again what the sources still offer: by the daemon if one runs, and otherwise here."""

import asyncio
import time
from collections.abc import Callable
from datetime import date
from functools import partial
from pathlib import Path

from jmafeed.api.errors import ArgumentError
from jmafeed.database.blocking import run_blocking
from jmafeed.database.connections import open_database
from jmafeed.database.embedded.server import prepare_data_dir
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.domain.vocabulary import JST, utc_now
from jmafeed.errors import JmafeedError
from jmafeed.ingest.downloads import import_download
from jmafeed.ingest.pipeline import Pipeline
from jmafeed.ingest.recovery import Recovery, request_backfill, source_state_dir
from jmafeed.ingest.spool import Spool
from jmafeed.service.status import daemon_lock, is_running, read_status
from jmafeed.service.supervision import running
from jmafeed.settings import Settings
from jmafeed.sources.delivery import LAST_DELIVERY_S
from jmafeed.sources.health import STARTING
from jmafeed.sources.registry import configured_sources
from jmafeed.sources.source import Health

FIRST_DAY = date(1997, 10, 1)  # of the unified catalog, and so of the daily lists
POLL_S = 0.2
HANDOVER_S = 30
# A source that fails is waited for until nothing has moved for this long.
PATIENCE_S = 10


def backfill(settings: Settings, first_day: date, progress: Progress = no_progress) -> list[Health]:
    """Fetch what the catalog lacks from `first_day` (JST) on, for as long as any can be had.

    Returns the health of each feed, list or folder on which something is still missing. That is
    remembered, so a daemon carries on with it.
    """
    if not FIRST_DAY <= first_day <= utc_now().astimezone(JST).date():
        raise ArgumentError(f"must lie between {FIRST_DAY} and today", "--from")
    prepare_data_dir(settings.data_dir)
    state_dir = source_state_dir(*settings.database_location)
    work = _through_daemon if is_running(settings.data_dir) else _without_daemon
    return run_blocking(work(settings, state_dir, first_day, progress))


async def _through_daemon(
    settings: Settings, state_dir: Path, first_day: date, progress: Progress
) -> list[Health]:
    request, give_up_at = request_backfill(state_dir, first_day), time.monotonic() + HANDOVER_S
    while request.exists():
        if time.monotonic() > give_up_at:
            raise JmafeedError(
                "the daemon has not taken the request up. It will once it reaches the database "
                "that these settings name: see jmafeed status"
            )
        await asyncio.sleep(POLL_S)
    taken_at = utc_now()

    def health() -> list[Health] | None:
        if not is_running(settings.data_dir):
            raise JmafeedError("the daemon has stopped; it carries on when it is started again")
        status = read_status(settings.data_dir)
        return status.sources if status and status.written_at > taken_at else None

    return await _until_fetched(health, progress)


async def _without_daemon(
    settings: Settings, state_dir: Path, first_day: date, progress: Progress
) -> list[Health]:
    with daemon_lock(settings.data_dir):
        async with open_database(*settings.database_location) as database:
            spool = Spool(settings.data_dir / "spool")
            pipeline = Pipeline(database, spool)
            ways_in = pipeline.deliver, partial(import_download, database)
            sources = configured_sources(settings, state_dir, *ways_in, sockets=False)
            if not sources:
                raise JmafeedError("no source that can be asked again is turned on")
            recovery = Recovery(database, state_dir, sources, spool)
            pipeline.on_stored = recovery.note_stored
            request_backfill(state_dir, first_day)
            await recovery.check()
            upkeep = {
                "database": pipeline.keep_connected,
                "spool": pipeline.drain_spool,
                "recovery": recovery.run,
            }

            def health() -> list[Health]:
                found = [each for source in sources for each in source.health()]
                return found + _spool_health(pipeline)

            try:
                async with running(upkeep, 1):
                    await pipeline.has_tried_to_connect.wait()
                    async with running({each.name: each.run for each in sources}, LAST_DELIVERY_S):
                        return await _until_fetched(health, progress)
            finally:
                await pipeline.close()


def _spool_health(pipeline: Pipeline) -> list[Health]:
    """The spool as one more backlog, since what waits there is not in the catalog yet."""
    if not pipeline.spooled:
        return []
    problem = pipeline.database_problem or pipeline.spool_problem
    missing = "telegrams wait in the spool"
    return [Health("spool", not problem, problem or missing, None, missing, pipeline.spooled)]


async def _until_fetched(
    health: Callable[[], list[Health] | None], progress: Progress
) -> list[Health]:
    most, last_left, moved_at = 1, None, time.monotonic()
    while True:
        if (found := health()) is not None:
            busy = [each for each in found if each.backlog]
            left = sum(each.backlog for each in busy)
            if left != last_left or any(each.ok or each.detail == STARTING for each in busy):
                most, last_left, moved_at = max(most, left), left, time.monotonic()
            if not busy or time.monotonic() - moved_at > PATIENCE_S:
                return [each for each in found if each.missing]
            progress(f"{busy[0].name}: {busy[0].missing}", 1 - left / most)
        await asyncio.sleep(POLL_S)
