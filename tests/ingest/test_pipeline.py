import asyncio
import threading
from contextlib import asynccontextmanager
from datetime import UTC, datetime
from functools import partial

import pytest
from prometheus_client import REGISTRY

from jmafeed.catalog.association import dossier
from jmafeed.catalog.write.rebuild import rebuild
from jmafeed.database.connections import Database
from jmafeed.errors import JmafeedError
from jmafeed.ingest import pipeline as module
from jmafeed.ingest import serial_order
from jmafeed.ingest.pipeline import Pipeline
from jmafeed.ingest.spool import Spool
from jmafeed.service.supervision import running
from jmafeed.sources.source import Arrival
from jmafeed.synthetic import telegram
from tests.support.relay import relayed
from tests.support.waiting import until

RECEIVED_AT = datetime(2031, 1, 1, 0, 0, 1, 234567, UTC)
POISON, SOUND = "20310101090000", "20310601090000"


def arrival(event_id=SOUND, **options):
    return Arrival(telegram("VXSE53", event_id, **options), "dmdata", RECEIVED_AT)


@pytest.fixture(autouse=True)
def _quick_checks(monkeypatch):
    monkeypatch.setattr(module, "CHECK_INTERVAL_S", 0.05)


@pytest.fixture
async def relay(database_url):
    async with relayed(database_url) as relay:
        yield relay


@pytest.fixture
def spool(tmp_path):
    return Spool(tmp_path / "spool")


@asynccontextmanager
async def started(url, spool):
    pipeline = Pipeline(Database(url), spool)
    async with running({"database": pipeline.keep_connected, "spool": pipeline.drain_spool}, 1):
        await until(lambda: not pipeline.database_problem)
        yield pipeline
    await pipeline.close()


@pytest.fixture
async def pipeline(relay, spool):
    async with started(relay.url, spool) as pipeline:
        yield pipeline


@pytest.fixture
def listed(connection):
    async def wait_for(*event_ids):
        async def matches():
            rows = await connection.fetch("SELECT jma_event_id FROM jmafeed.earthquakes")
            return {row[0] for row in rows} == set(event_ids)

        await until(matches)

    return wait_for


async def trap(connection, action):
    """Make the database do this whenever it is given the poison."""
    await connection.execute(f"""
        CREATE FUNCTION trap() RETURNS trigger LANGUAGE plpgsql
        AS $$ BEGIN {action}; RETURN new; END $$;
        CREATE TRIGGER trap BEFORE INSERT ON dossiers FOR EACH ROW
        WHEN (new.jma_event_id = '{POISON}') EXECUTE FUNCTION trap()""")


@pytest.mark.parametrize("fault", ["cut", "freeze"])
async def test_an_outage_is_bridged_with_the_true_receipt_time(
    pipeline, relay, spool, connection, fault
):
    getattr(relay, fault)()
    assert await pipeline.deliver(arrival())
    assert not await pipeline.deliver(Arrival(b"<html>", "atom", RECEIVED_AT))
    assert len(spool.waiting()) == 2
    await until(lambda: pipeline.database_problem)

    relay.restore()
    await until(lambda: not spool.waiting() and not pipeline.spooled)
    rows = await connection.fetch("SELECT source, outcome, received_at FROM telegrams ORDER BY 1")
    assert rows == [("atom", "rejected", RECEIVED_AT), ("dmdata", "accepted", RECEIVED_AT)]


async def test_an_error_page_is_refused_each_time_that_it_comes(pipeline):
    page = Arrival(b"<html>", "atom", RECEIVED_AT)
    verdicts = [await pipeline.deliver(each) for each in (page, page, arrival(), arrival())]
    assert verdicts == [False, False, True, True]


@pytest.mark.parametrize("state", ["23514", "XX000", "42P01"])
async def test_a_database_error_is_no_verdict(pipeline, connection, listed, state):
    await trap(connection, f"RAISE SQLSTATE '{state}' USING MESSAGE = 'trapped'")
    assert all(await asyncio.gather(pipeline.deliver(arrival(POISON)), pipeline.deliver(arrival())))
    await listed(SOUND)
    await until(lambda: "trapped" in (pipeline.spool_problem or ""))
    assert await connection.fetchval("SELECT array_agg(outcome) FROM telegrams") == ["accepted"]

    await connection.execute("DROP TRIGGER trap ON dossiers")
    await listed(SOUND, POISON)


async def test_poison_is_kept_as_rejected_until_a_rebuild(
    pipeline, connection, listed, monkeypatch
):
    summarise = dossier.summarise

    def with_a_bug(report, *rest):
        assert report.jma_event_id != POISON, "trapped"
        return summarise(report, *rest)

    monkeypatch.setattr(dossier, "summarise", with_a_bug)
    await asyncio.gather(pipeline.deliver(arrival(POISON)), pipeline.deliver(arrival()))
    await until(lambda: not pipeline.spooled)
    await listed(SOUND)
    kept = await connection.fetchrow(
        "SELECT raw, problem FROM telegrams WHERE outcome = 'rejected'"
    )
    assert kept["raw"] == arrival(POISON).raw
    assert "trapped" in kept["problem"]

    monkeypatch.undo()
    await rebuild(connection)
    await listed(SOUND, POISON)


@pytest.mark.parametrize(
    "action", ["PERFORM pg_terminate_backend(pg_backend_pid())", "RAISE out_of_memory"]
)
async def test_one_that_always_looks_like_an_outage_blocks_none_behind_it(
    database_url, spool, connection, listed, action
):
    await trap(connection, action)
    spool.put(arrival(POISON))
    spool.put(Arrival(arrival().raw, "dmdata", RECEIVED_AT.replace(second=2)))
    async with started(database_url, spool) as pipeline:
        await listed(SOUND)
        await until(lambda: "not draining" in (pipeline.spool_problem or ""))
        await connection.execute("DROP TRIGGER trap ON dossiers")
        await listed(SOUND, POISON)
        await until(lambda: pipeline.spool_problem is None)


async def test_an_import_that_locks_a_day_holds_up_no_telegram(pipeline, database, spool, listed):
    tries = partial(REGISTRY.get_sample_value, "jmafeed_commit_duration_seconds_count")
    tries_before = tries()
    burst = [arrival(POISON, serial=serial) for serial in range(1, 31)]
    async with database.writer() as importer, importer.transaction():
        await importer.execute("SELECT lock_days('2030-12-30', '2031-01-03')")
        await asyncio.gather(*map(pipeline.deliver, burst))
        assert len(spool.waiting()) == len(burst)
        assert tries() - tries_before < len(burst) / 2, "each waited for the lock in turn"
        await pipeline.deliver(arrival())
        await listed(SOUND)
    await listed(SOUND, POISON)


async def test_the_spool_works_while_other_work_takes_every_thread(pipeline, relay, spool):
    relay.cut()
    done = threading.Event()
    busy = [asyncio.get_running_loop().run_in_executor(None, done.wait) for _ in range(32)]
    try:
        await asyncio.wait_for(pipeline.deliver(arrival()), 30)
    finally:
        done.set()
        await asyncio.gather(*busy)
    assert len(spool.waiting()) == 1


async def test_a_database_that_turns_read_only_is_an_outage(pipeline, relay, connection, listed):
    setting = f"ALTER DATABASE {await connection.fetchval('SELECT current_database()')} SET"
    await connection.execute(f"{setting} default_transaction_read_only = on")
    relay.cut()
    relay.restore()
    await until(lambda: pipeline.database_problem == "the database is read-only")
    await pipeline.deliver(arrival())
    await connection.execute(f"{setting} default_transaction_read_only = off")
    await listed(SOUND)


async def test_a_cancelled_source_does_not_abandon_its_telegram(database, spool, connection):
    pipeline = Pipeline(database, spool)
    await pipeline.connect()
    delivery = asyncio.create_task(pipeline.deliver(arrival()))
    await asyncio.sleep(0)
    delivery.cancel()
    await pipeline.close()
    assert await connection.fetchval("SELECT count(*) FROM telegrams") + len(spool.waiting()) > 0


async def test_a_full_disk_under_both_shows_as_an_outage(pipeline, spool, connection, listed):
    await trap(connection, "RAISE disk_full")
    spool.folder.touch()
    delivery = asyncio.create_task(pipeline.deliver(arrival(POISON)))
    await until(lambda: pipeline.database_problem and pipeline.spool_problem)
    spool.folder.unlink()
    await connection.execute("DROP TRIGGER trap ON dossiers")
    assert await delivery
    await listed(POISON)
    assert pipeline.database_problem is None


async def test_stopping_with_nowhere_to_put_a_telegram_ends_and_says_so(database, spool):
    pipeline = Pipeline(database, spool)
    spool.folder.touch()
    delivery = asyncio.create_task(pipeline.deliver(arrival()))
    await until(lambda: pipeline.spool_problem)
    delivery.cancel()
    with pytest.raises(JmafeedError, match="1 telegrams not stored: cannot write"):
        await pipeline.close()


def warning(serial):
    return Arrival(telegram("VXSE47", SOUND, serial=serial), "dmdata", RECEIVED_AT)


async def serials_in_the_log(connection):
    query = "SELECT data FROM events WHERE type = 'realtime_intensity.reported' ORDER BY seq"
    return [row["data"]["serial"] for row in await connection.fetch(query)]


async def test_a_serial_does_not_overtake_one_that_went_to_the_spool(database, spool, connection):
    pipeline = Pipeline(database, spool)
    await pipeline.deliver(warning(1))
    await pipeline.connect()
    for serial in (2, 3, 4):
        await pipeline.deliver(warning(serial))
    await pipeline.deliver(arrival())
    assert len(spool.waiting()) == 4, "only the series waits"
    async with running({"spool": pipeline.drain_spool}, 1):
        await until(lambda: not pipeline.spooled)
    await pipeline.deliver(warning(5))
    await pipeline.close()
    assert await serials_in_the_log(connection) == [1, 2, 3, 4, 5]


async def test_a_serial_that_cannot_be_stored_holds_its_series_only_for_a_while(
    database, spool, connection, monkeypatch
):
    monkeypatch.setattr(serial_order, "HOLD_S", 0)
    pipeline = Pipeline(database, spool)
    await pipeline.deliver(warning(1))
    await pipeline.connect()
    await pipeline.deliver(warning(2))
    await pipeline.close()
    assert await serials_in_the_log(connection) == [2]


@pytest.fixture
def slow_parser(monkeypatch):
    """Large telegrams are not parsed until this is set."""
    freed, examine = threading.Event(), module.examine_safely

    def held(raw):
        if len(raw) > module.INLINE_BYTES:
            freed.wait()
        return examine(raw)

    monkeypatch.setattr(module, "examine_safely", held)
    yield freed
    freed.set()


STATIONS = [(f"99{n:05}", "Synthetic", "3") for n in range(500)]


async def test_a_large_telegram_holds_up_no_early_warning(pipeline, connection, slow_parser):
    large = asyncio.create_task(pipeline.deliver(arrival(stations=STATIONS)))
    await asyncio.sleep(0)
    await pipeline.deliver(warning(1))
    assert (await serials_in_the_log(connection), large.done()) == ([1], False)
    slow_parser.set()
    assert await large


async def test_a_spooled_serial_waits_for_one_that_is_still_being_parsed(
    pipeline, connection, slow_parser, listed
):
    raw = telegram("VXSE47", SOUND, serial=1, stations=STATIONS)
    first = asyncio.create_task(pipeline.deliver(Arrival(raw, "dmdata", RECEIVED_AT)))
    await asyncio.sleep(0)
    await pipeline.deliver(warning(2))
    # Once another that went to the spool later is stored, the second has had its chance.
    later = RECEIVED_AT.replace(second=2)
    await pipeline.deliver(Arrival(telegram("VXSE45", POISON), "dmdata", later))
    await listed(POISON)
    slow_parser.set()
    await first
    await until(lambda: not pipeline.spooled)
    assert await serials_in_the_log(connection) == [1, 2]
