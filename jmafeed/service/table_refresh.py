"""Keeping JMA's reference tables fresh. A child reads each, so the ingesting process only waits."""

import asyncio
from collections.abc import Awaitable, Callable, Iterator, Mapping
from contextlib import suppress
from datetime import timedelta

from jmafeed.catalog.query.reference_tables import table_age
from jmafeed.database.connections import Database, DatabaseUnavailable, deadline
from jmafeed.domain.vocabulary import utc_now
from jmafeed.errors import JmafeedError
from jmafeed.events.follow import READ_DEADLINE_S
from jmafeed.network.backoff import Backoff
from jmafeed.network.client import Client
from jmafeed.sources.atom.source import AtomSource
from jmafeed.sources.health import STARTING, HealthTracker, export_health
from jmafeed.sources.tables import Get, ReferenceTable, download_table

LOOK_INTERVAL_S = 3600
DATABASE_RETRY_S = 10
FIRST_RETRY_S, LONGEST_RETRY_S = 300, 6 * 3600

# Stores a table from its bytes. It raises JmafeedError, and changes nothing, if they are bad.
ImportTable = Callable[[ReferenceTable, bytes], Awaitable[None]]


class TableRefresh:
    """Downloads each table that the database lacks, or has held for `interval_s`."""

    def __init__(
        self,
        urls: Mapping[ReferenceTable, str],
        interval_s: float,
        feed: AtomSource,
        database: Database,
        import_table: ImportTable,
    ) -> None:
        self._urls, self._interval_s, self._feed = urls, interval_s, feed
        self._database, self._import_table = database, import_table
        self._trackers = {table: HealthTracker(table.value, utc_now) for table in urls}
        for table, tracker in self._trackers.items():
            export_health(table.value, tracker)

    def problems(self) -> Iterator[str]:
        """A sentence for each table whose last download failed."""
        for tracker in self._trackers.values():
            if not tracker.health.ok and tracker.health.detail != STARTING:
                yield f"{tracker.health.name}: {tracker.health.detail}"

    async def run(self) -> None:
        async with Client.open("tables") as client, asyncio.TaskGroup() as tasks:
            get = self._feed.within_budget(client).get
            for table in self._urls:
                tasks.create_task(self._keep_fresh(table, get))

    async def _keep_fresh(self, table: ReferenceTable, get: Get) -> None:
        interval_s, tracker = self._interval_s, self._trackers[table]
        backoff = Backoff(min(FIRST_RETRY_S, interval_s), min(LONGEST_RETRY_S, interval_s))
        while True:
            wait_s = min(LOOK_INTERVAL_S, interval_s)
            try:
                if (await self._age(table)).total_seconds() >= interval_s:
                    await self._import_table(table, await download_table(get, self._urls[table]))
                    wait_s = interval_s
            except JmafeedError as error:
                tracker.failing(f"{error}; the stored table is kept")
                wait_s = backoff.next_delay_s()
            else:
                tracker.working("up to date")
                backoff.reset()
            await asyncio.sleep(wait_s)

    async def _age(self, table: ReferenceTable) -> timedelta:
        """Waits for the database, whose absence is reported elsewhere."""
        while True:
            with suppress(DatabaseUnavailable):
                async with self._database.reader() as connection:
                    with deadline(connection, READ_DEADLINE_S):
                        return await table_age(connection, table)
            await asyncio.sleep(DATABASE_RETRY_S)
