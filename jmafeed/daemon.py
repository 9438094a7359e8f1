"""The daemon: the ingesting process, which also supervises the web process and the worker."""

import asyncio
import logging
import os
import signal
from collections.abc import Callable, Iterator
from contextlib import AsyncExitStack, suppress
from functools import partial
from importlib.metadata import version
from typing import Any

from jmafeed.catalog.clock import CheckedClock
from jmafeed.database.connections import Database, DatabaseUnavailable, deadline, open_database
from jmafeed.database.schema import is_outdated
from jmafeed.domain.printable import escape_unprintable
from jmafeed.domain.vocabulary import utc_now
from jmafeed.events.follow import READ_DEADLINE_S
from jmafeed.events.registry import configured_consumers, delivery_parts
from jmafeed.events.rewind_watch import watch_for_rewinds
from jmafeed.experiment import metrics as experiment_metrics
from jmafeed.ingest import metrics
from jmafeed.ingest.downloads import import_download
from jmafeed.ingest.pipeline import LIVE_DEADLINE_S, Pipeline
from jmafeed.ingest.recovery import Recovery, source_state_dir
from jmafeed.ingest.spool import Spool
from jmafeed.service import memory, systemd
from jmafeed.service.children import CHILD_STOP_S, complete_command, import_in_child, run_command
from jmafeed.service.health import HealthCheck
from jmafeed.service.listening import Listening, listening
from jmafeed.service.logs import never_blocking
from jmafeed.service.metrics import DROPPED_LOG_LINES, collect_metrics, export_process
from jmafeed.service.status import DaemonStatus, daemon_lock, write_status
from jmafeed.service.supervision import Part, running
from jmafeed.service.table_refresh import TableRefresh
from jmafeed.service.web_process import Answers, Question, WebStart, run_web_process
from jmafeed.settings import PREFIX, Settings
from jmafeed.sources.atom.source import AtomSource
from jmafeed.sources.delivery import LAST_DELIVERY_S
from jmafeed.sources.registry import ImportBulletin, configured_sources
from jmafeed.sources.source import Deliver, Source
from jmafeed.sources.tables import refreshed_urls

log = logging.getLogger(__name__)

VERSION = version("jmafeed")

# No telegram holds the pipeline for longer than its deadline, so this long a wait means a hang.
STUCK_S = 3 * LIVE_DEADLINE_S
# The sources do not wait longer than this for a database that is recovering or migrating.
FIRST_CONNECTION_S = 10
FIRST_CHECK_S = 1
STATUS_INTERVAL_S = 1
EXPERIMENT_INTERVAL_S = 5
UPGRADE_INTERVAL_S = 5

ReplayFactory = Callable[[Deliver, ImportBulletin, Database], Source]


async def run_daemon(settings: Settings, replay: ReplayFactory | None = None) -> None:
    """Run until SIGTERM or SIGINT. A `replay` takes the place of the configured sources."""
    stop = asyncio.Event()
    hang_up = [] if signal.getsignal(signal.SIGHUP) == signal.SIG_IGN else [signal.SIGHUP]
    for number in (signal.SIGTERM, signal.SIGINT, *hang_up):
        asyncio.get_running_loop().add_signal_handler(number, stop.set)
    memory.limit_malloc_arenas()
    memory.freeze_gc()
    memory.switch_threads_often()
    with never_blocking(DROPPED_LOG_LINES.inc), daemon_lock(settings.data_dir):
        export_process(VERSION, settings.data_dir)
        async with open_database(*settings.database_location) as database:
            if database.embedded:
                database.embedded.keep(running=False)
            await _Daemon(settings, database, replay).run(stop)
        log.info("stopped")


class _Daemon:
    def __init__(
        self, settings: Settings, database: Database, replay: ReplayFactory | None
    ) -> None:
        self._settings, self._database, self._demo = settings, database, replay is not None
        self._started_at = utc_now()
        self._url: str | None = None
        self._is_outdated = False
        self._state_dir = source_state_dir(*settings.database_location)
        spool = Spool(settings.data_dir / "spool")
        self._pipeline = Pipeline(database, spool)
        ways_in = self._pipeline.deliver, partial(import_download, database)
        self._sources = (
            [replay(*ways_in, database)]
            if replay
            else configured_sources(settings, self._state_dir, *ways_in)
        )
        self._health = HealthCheck(database, CheckedClock())
        self._recovery = Recovery(database, self._state_dir, self._sources, spool)
        self._pipeline.on_stored = self._recovery.note_stored
        self._consumers = [] if replay else configured_consumers(settings, database)
        for source in self._sources:
            metrics.start_at_zero(source.name)
        self._tables = self._table_refresh()

    def _table_refresh(self) -> TableRefresh | None:
        settings = self._settings
        feed = next((each for each in self._sources if isinstance(each, AtomSource)), None)
        if not feed or not (urls := refreshed_urls(settings)):
            return None
        import_table = partial(import_in_child, _child_environment(settings))
        return TableRefresh(urls, settings.tables.interval_s, feed, self._database, import_table)

    async def run(self, stop: asyncio.Event) -> None:
        pipeline, environment = self._pipeline, _child_environment(self._settings)
        upkeep: dict[str, Part] = {
            "spool": pipeline.drain_spool,
            "status": self._report,
            "upgrade": partial(self._finish_upgrade, environment),
            "health": self._health.run,
            "rewinds": partial(watch_for_rewinds, self._database, self._state_dir),
            "recovery": self._recovery.run,
            "memory": memory.trim_heap_periodically,
        }
        if interval_s := systemd.watchdog_interval_s():
            upkeep["watchdog"] = partial(self._feed_watchdog, interval_s)
        if self._tables:
            upkeep["tables"] = self._tables.run
        upkeep |= delivery_parts(self._consumers, self._database)
        if self._settings.experiment.enabled:
            worker = partial(run_command, environment, "worker")
            upkeep["worker"] = partial(self._health.when_clock_is_trusted, worker)
            upkeep["experiment_metrics"] = self._measure_experiment
        sources = {source.name: source.run for source in self._sources}
        tasks: list[asyncio.Task[Any]] = [asyncio.create_task(stop.wait())]
        # The stack unwinds from the last line up: sources hand over, then the pipeline finishes.
        async with AsyncExitStack() as stack:
            start = stack.enter_async_context
            stack.push_async_callback(pipeline.close)
            tasks += await start(running({"database": pipeline.keep_connected}, LIVE_DEADLINE_S))
            tried = asyncio.create_task(pipeline.has_tried_to_connect.wait())
            await _first_of([tried, *tasks], FIRST_CONNECTION_S)
            if stop.is_set():
                return
            address = stack.enter_context(listening(self._settings.http))
            self._url = address.url
            upkeep["web"] = partial(self._serve_readers, address, environment)
            tasks += await start(running(upkeep, CHILD_STOP_S + 1))
            if not pipeline.database_problem:  # so that the sources start out knowing their gaps
                checked = asyncio.create_task(self._recovery.has_tried.wait())
                await _first_of([checked, *tasks], FIRST_CHECK_S)
            tasks += await start(running(sources, LAST_DELIVERY_S + 5))
            named = ", ".join(sources) or "none"
            log.info("jmafeed %s is at %s; sources: %s", VERSION, self._url, named)
            systemd.notify("READY=1")
            stack.callback(systemd.notify, "STOPPING=1")
            await _first_of(tasks)

    async def _serve_readers(self, address: Listening, environment: dict[str, str]) -> None:
        async def status() -> DaemonStatus:
            return self._status()

        settings, descriptors = self._settings, [each.fileno() for each in address.sockets]
        start = WebStart(
            settings.http, self._database.url, settings.log_format, settings.log_level, descriptors
        )
        answers: Answers = {
            Question.STATUS: status,
            Question.IS_ALIVE: self._is_alive,
            Question.METRICS: collect_metrics,
        }
        await run_web_process(start, answers, environment)

    async def _measure_experiment(self) -> None:
        while True:
            if not self._pipeline.database_problem:
                with suppress(DatabaseUnavailable):
                    async with self._database.reader() as connection:
                        with deadline(connection, READ_DEADLINE_S):
                            await experiment_metrics.refresh(connection)
            await asyncio.sleep(EXPERIMENT_INTERVAL_S)

    async def _finish_upgrade(self, environment: dict[str, str]) -> None:
        """Have a child derive again what an older daemon stored, or is still storing."""
        while True:
            if not self._pipeline.database_problem:
                with suppress(DatabaseUnavailable):
                    async with self._database.reader() as connection:
                        self._is_outdated = await is_outdated(connection)
                    if self._is_outdated:
                        await complete_command(environment, "db", "migrate")
                        self._is_outdated = False
            await asyncio.sleep(UPGRADE_INTERVAL_S)

    async def _is_alive(self) -> bool:
        with suppress(TimeoutError):
            await asyncio.wait_for(self._pipeline.is_responsive(), STUCK_S)
            return True
        log.error("the pipeline is stuck: nothing has moved for %g s", STUCK_S)
        return False

    async def _report(self) -> None:
        while True:
            await asyncio.to_thread(write_status, self._settings.data_dir, self._status())
            await asyncio.sleep(STATUS_INTERVAL_S)

    async def _feed_watchdog(self, interval_s: float) -> None:
        pipeline = self._pipeline
        while True:
            if await self._is_alive():
                state = pipeline.spool_problem or pipeline.database_problem or "running"
                systemd.notify("WATCHDOG=1", f"STATUS={escape_unprintable(state)}")
            await asyncio.sleep(interval_s)

    def _status(self) -> DaemonStatus:
        return DaemonStatus(
            version=VERSION,
            pid=os.getpid(),
            url=self._url,
            demo=self._demo,
            started_at=self._started_at,
            written_at=utc_now(),
            database_problem=self._pipeline.database_problem,
            spool_problem=self._pipeline.spool_problem,
            spooled=self._pipeline.spooled,
            sources=[health for source in self._sources for health in source.health()],
            sinks={consumer.name: consumer.problem for consumer in self._consumers},
            problems=list(self._problems()),
        )

    def _problems(self) -> Iterator[str]:
        yield from self._health.problems()
        if self._tables:
            yield from self._tables.problems()
        if self._is_outdated:
            yield "the upgrade is not finished: some views lack what an older version stored"


async def _first_of(tasks: list[asyncio.Task[Any]], timeout_s: float | None = None) -> None:
    """Wait until one of them ends, and raise what it raised."""
    done, _ = await asyncio.wait(tasks, timeout=timeout_s, return_when=asyncio.FIRST_COMPLETED)
    for task in done:
        task.result()


def _child_environment(settings: Settings) -> dict[str, str]:
    """Children get this daemon's catalog, but not its keys or its line to systemd."""
    url, data_dir = settings.database_location
    # The PG variables are meant for some other server than the embedded one.
    withheld = (PREFIX, "NOTIFY_SOCKET", "WATCHDOG_", "CREDENTIALS_DIRECTORY", *["PG"] * (not url))
    return {name: value for name, value in os.environ.items() if not name.startswith(withheld)} | {
        "JMAFEED_DATABASE_URL": url or "",
        "JMAFEED_DATA_DIR": str(data_dir.resolve()),
        "JMAFEED_LOG_FORMAT": settings.log_format,
        "JMAFEED_LOG_LEVEL": settings.log_level,
        # The worker must see what was left unset: only then does it add the hourly rounds.
        "JMAFEED_EXPERIMENT": settings.experiment.model_dump_json(exclude_unset=True),
    }
