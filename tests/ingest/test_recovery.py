"""The gap that the sources are given when the database comes back short."""

import asyncio
from datetime import datetime, timedelta

import pytest

from jmafeed import synthetic
from jmafeed.catalog.query.gaps import MARGIN
from jmafeed.catalog.write.telegrams import append, examine_safely
from jmafeed.database.connections import Database
from jmafeed.domain.vocabulary import JST, utc_now
from jmafeed.ingest.recovery import Recovery
from jmafeed.ingest.spool import Spool
from jmafeed.service.supervision import running
from jmafeed.sources.source import Arrival
from tests.support.waiting import until


class Refetcher:
    name = "dmdata"

    def __init__(self):
        self.gaps = []

    async def run(self):
        await asyncio.Event().wait()

    def health(self):
        return []

    async def refetch(self, gap):
        self.gaps.append(gap)


@pytest.fixture
def source():
    return Refetcher()


@pytest.fixture
def recovery_on(tmp_path, source):
    """A daemon's recovery, on a database and always in the same data directory."""
    databases = []

    def recovery_on(url):
        databases.append(Database(url))
        return Recovery(databases[-1], tmp_path, [source], Spool(tmp_path / "spool"))

    yield recovery_on
    for database in databases:
        database.close()


async def store(url, day, received_at=None):
    raw = synthetic.telegram("VXSE53", f"{day}000000")
    examined = examine_safely(raw)
    async with Database(url).writer() as connection:
        await append(connection, Arrival(raw, "dmdata", received_at or utc_now(), day), examined)
    return examined.digest


async def checked(recovery):
    async with running({"recovery": recovery.run}, 5):
        await until(recovery.has_tried.is_set)


@pytest.mark.parametrize("seen", ["in the log", "only as a commit"])
async def test_a_restored_backup_gives_a_gap_from_its_end_once(
    database_url, new_database_url, recovery_on, source, tmp_path, seen
):
    (tmp_path / "dmdata.json").touch()
    before = utc_now()
    await store(database_url, "20990101")
    after = utc_now()
    backup = await new_database_url(database_url.partition("?")[0].rpartition("/")[2])
    first = recovery_on(database_url)
    async with running({"recovery": first.run}, 5):
        await until(first.has_tried.is_set)
        digest = await store(database_url, "20990102")
        if seen == "in the log":
            await first.check()
        else:
            first.note_stored(digest)
    assert source.gaps == []

    await store(backup, "20990103")  # takes the lost events' numbers
    for _ in range(3):
        await checked(recovery_on(backup))
    (gap,) = source.gaps
    assert before <= gap.since + MARGIN == gap.lost_after + MARGIN <= after
    assert gap.stored == {"20990101", "20990103"}


async def test_a_source_with_no_memory_goes_on_from_where_the_catalog_ends(
    database_url, recovery_on, source, tmp_path
):
    last_week, yesterday = utc_now() - timedelta(days=7), utc_now() - timedelta(days=1)
    await store(database_url, "20200101", last_week)
    Spool(tmp_path / "spool").put(Arrival(b"spooled", "dmdata", yesterday))
    recovery = recovery_on(database_url)
    await store(database_url, "20990101", yesterday)
    await checked(recovery)
    (gap,) = source.gaps
    assert gap.lost_after == last_week - MARGIN
    assert abs(gap.since - datetime(2020, 1, 1, tzinfo=JST)) < timedelta(hours=1)


async def test_a_new_catalog_has_no_gap(database_url, recovery_on, source):
    await checked(recovery_on(database_url))
    assert source.gaps == []
