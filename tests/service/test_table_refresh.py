import asyncio
import time
from contextlib import asynccontextmanager, suppress

import pytest

from jmafeed.catalog.write.stations import store_named_stations
from jmafeed.domain.vocabulary import utc_now
from jmafeed.service.status import read_status
from jmafeed.service.table_refresh import TableRefresh
from jmafeed.sources.atom.source import AtomSource
from jmafeed.sources.settings import SourceSettings
from jmafeed.sources.tables import refreshed_urls
from jmafeed.tables.stations import NamedStation
from tests.support.feed import ERROR_PAGE, serve_feed
from tests.support.reference_tables import publish_tables
from tests.support.waiting import until


@pytest.fixture
async def feed():
    async with serve_feed() as feed:
        yield feed


@pytest.fixture
def refreshing(feed, database, tmp_path):
    """Runs the refresh, and gives it with the tables that it has handed on to be imported."""

    @asynccontextmanager
    async def refreshing(interval_s, **atom):
        settings = SourceSettings(atom=feed.settings | atom, tables=publish_tables(feed))
        source, imported = AtomSource(settings.atom, tmp_path, None, utc_now), []

        async def note(table, _):
            imported.append(table)

        refresh = TableRefresh(refreshed_urls(settings), interval_s, source, database, note)
        task = asyncio.create_task(refresh.run())
        try:
            yield refresh, imported
        finally:
            task.cancel()
            with suppress(asyncio.CancelledError):
                await task

    return refreshing


async def test_a_table_is_downloaded_only_once_it_is_old(connection, refreshing):
    started = time.monotonic()
    await store_named_stations(connection, [NamedStation("架空北", 43, 141)])
    async with refreshing(0.5) as (_, imported):
        await until(lambda: "stations" in imported)
    assert time.monotonic() - started >= 0.5 and "epicentre-names" in imported


async def test_a_failure_is_a_problem_until_a_download_works(feed, refreshing):
    feed.outage = "fail"
    async with refreshing(0.05) as (refresh, imported):
        await until(lambda: len(list(refresh.problems())) == 2)
        assert "stations.json: HTTP 500" in next(refresh.problems()) and not imported
        feed.outage = None
        await until(lambda: not list(refresh.problems()))
        assert set(imported) == {"stations", "epicentre-names"}


async def test_downloads_stop_when_the_feeds_budget_is_spent(refreshing):
    async with refreshing(0.05, daily_budget_mb=1e-5) as (refresh, imported):
        await until(lambda: sum("MB are spent" in each for each in refresh.problems()) == 2)
    assert len(imported) <= 2


async def test_the_daemon_imports_a_good_table_and_reports_a_broken_one(jmafeed, connection, feed):
    tables = {f"tables__{key}": url for key, url in publish_tables(feed).items()}
    feed.files["/epi.json"] = ERROR_PAGE
    async with jmafeed.daemon(atom__url=feed.url, **tables):
        await until(lambda: connection.fetchval("SELECT count(*) FROM jmafeed.named_stations"))
        await until(lambda: read_status(jmafeed.data_dir).problems)
        assert read_status(jmafeed.data_dir).problems == [
            "epicentre-names: the download is a web page, not a table; the stored table is kept"
        ]
