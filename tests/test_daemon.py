"""The real daemon, in a process of its own."""

import json
import resource
import signal
from functools import partial
from pathlib import Path

import pytest

from jmafeed.daemon import _child_environment
from jmafeed.domain.vocabulary import utc_now
from jmafeed.settings import Settings, load_settings
from jmafeed.synthetic import telegram
from tests.support.commands import Jmafeed
from tests.support.dmdata import serve_dmdata
from tests.support.feed import ERROR_PAGE, SHORT, serve_feed
from tests.support.needs import shared
from tests.support.relay import relayed
from tests.support.waiting import until

EVENT_ID = "20310101090000"


async def stored(connection, count):
    query = "SELECT count(*) >= $1 FROM telegrams WHERE outcome <> 'rejected'"
    await until(lambda: connection.fetchval(query, count))


async def test_every_real_telegram_arrives_though_downloads_fail_and_the_feed_says_304(
    jmafeed, connection
):
    files = sorted(shared("telegrams/real").glob("*.xml"))
    faults = [(), ("fail",), ("stall",), ("html",), ("missing", "reset")]
    async with serve_feed() as feed:
        paths = [feed.publish(file.read_bytes(), faults[n % 5]) for n, file in enumerate(files)]
        last = feed.files.pop(paths[0])
        async with jmafeed.daemon(env=feed.environment) as daemon:
            await stored(connection, 159)
            await until(lambda: feed.unchanged[SHORT])
            feed.files[paths[0]] = last
            await stored(connection, 160)
            for backlog in ("jmafeed_source_retry_backlog", "jmafeed_spool_telegrams"):
                await until(partial(is_zero, daemon, backlog))
            counted = partial(daemon.metric, "jmafeed_telegrams_total", source="atom")
            assert (await counted(outcome="accepted"), await counted(outcome="ignored")) == (
                149,
                11,
            )
            status = json.loads((await jmafeed("status", "--json")).out)
            libraries = Path(f"/proc/{daemon.process.pid}/maps").read_text()
    assert status["catalog"]["telegrams"] == {"accepted": 149, "ignored": 11, "rejected": 1}
    assert status["daemon"]["sources"][0]["name"] == "atom"
    assert "numpy" not in libraries
    rejected = await connection.fetch("SELECT raw FROM telegrams WHERE outcome = 'rejected'")
    assert rejected == [(ERROR_PAGE,)]
    noto = await connection.fetchrow(
        "SELECT magnitude, max_intensity FROM jmafeed.earthquakes WHERE jma_event_id = $1",
        "20240101161010",
    )
    assert (float(noto[0]), noto[1]) == (7.6, "7")


async def is_zero(daemon, metric):
    return await daemon.metric(metric) == 0


async def test_it_starts_with_the_database_down_and_its_spool_outlives_a_kill(
    tmp_path, database_url, connection
):
    async with relayed(database_url) as relay, serve_dmdata() as dmdata:
        relay.cut()
        jmafeed = Jmafeed(tmp_path / "data", relay.url)
        async with jmafeed.daemon(env=dmdata.environment) as daemon:
            assert [(await daemon.get(path))[0] for path in ("/healthz", "/readyz")] == [200, 503]
            await dmdata.connected()
            sent_at = utc_now()
            await dmdata.publish(telegram("VXSE47", EVENT_ID))
            await until(lambda: daemon.metric("jmafeed_spool_telegrams"))
            spooled_at = utc_now()
            status = await jmafeed("status")
            await daemon.stop(signal.SIGKILL)
        assert status.code == 1
        assert "cannot reach the database" in status.out
        assert "1 telegram waiting in the spool" in status.out

        async with jmafeed.daemon() as daemon:
            relay.restore()
            await stored(connection, 1)
            assert await daemon.get("/readyz") == (200, "ok\n")
    assert sent_at < await connection.fetchval("SELECT received_at FROM telegrams") < spooled_at


async def test_a_disk_that_takes_no_more_is_loud_and_corrupts_nothing(
    tmp_path, database_url, connection
):
    stations = [(f"99{n:05}", "Synthetic", "3") for n in range(1000)]
    raw = telegram("VXSE47", EVENT_ID, stations=stations)
    async with relayed(database_url) as relay, serve_dmdata() as dmdata:
        relay.cut()
        jmafeed = Jmafeed(tmp_path / "data", relay.url)
        async with jmafeed.daemon(env=dmdata.environment) as daemon:
            pid, unlimited = daemon.process.pid, resource.getrlimit(resource.RLIMIT_FSIZE)
            resource.prlimit(pid, resource.RLIMIT_FSIZE, (len(raw) // 2, unlimited[1]))
            await dmdata.connected()
            await dmdata.publish(raw)
            await until(lambda: daemon.metric("jmafeed_spool_errors_total"))
            await dmdata.send({"type": "ping", "pingId": "still there"})
            await until(lambda: "still there" in dmdata.pongs)
            assert "ERROR   cannot write to" in daemon.log.read_text()

            resource.prlimit(pid, resource.RLIMIT_FSIZE, unlimited)
            await until(lambda: daemon.metric("jmafeed_spool_telegrams"))
            relay.restore()
            await until(lambda: is_zero(daemon, "jmafeed_spool_telegrams"))
    assert await connection.fetch("SELECT raw FROM telegrams") == [(raw,)]
    assert not any((jmafeed.data_dir / "spool").iterdir())


async def test_sigterm_finishes_the_telegram_in_hand_and_exits_0(jmafeed, connection):
    await connection.execute("""
        CREATE FUNCTION slow() RETURNS trigger LANGUAGE plpgsql
        AS $$ BEGIN PERFORM pg_sleep(1); RETURN new; END $$;
        CREATE TRIGGER slow BEFORE INSERT ON telegrams FOR EACH ROW EXECUTE FUNCTION slow()""")
    in_hand = """SELECT count(*) FROM pg_stat_activity
                 WHERE wait_event = 'PgSleep' AND datname = current_database()"""
    async with serve_dmdata() as dmdata:
        async with jmafeed.daemon("--log-format", "json", env=dmdata.environment) as daemon:
            second = await jmafeed("run")
            await dmdata.connected()
            await dmdata.publish(telegram("VXSE47", EVENT_ID))
            await until(lambda: connection.fetchval(in_hand))
            assert await daemon.stop() == 0
        await until(lambda: not dmdata.live)
    spooled = list(jmafeed.data_dir.glob("spool/*"))
    assert await connection.fetchval("SELECT count(*) FROM telegrams") or spooled
    assert [json.loads(line) for line in daemon.log.open()][-1]["message"] == "stopped"
    assert second.code == 1
    assert "already running" in second.err


async def test_a_database_newer_than_the_program_ends_the_daemon(jmafeed, connection):
    await connection.execute("INSERT INTO migrations (version, name) VALUES (9999, 'future')")
    finished = await jmafeed("run")
    assert finished.code == 1
    assert finished.err.endswith("upgrade jmafeed. Nothing was changed.\n")


@pytest.mark.parametrize(("stated", "hourly"), [({}, True), ({"classes": ["1day"]}, False)])
def test_the_worker_is_given_the_experiment_as_it_was_stated(stated, hourly, monkeypatch):
    settings = Settings(experiment={"regions": ["kanto"]} | stated)
    monkeypatch.setenv("JMAFEED_EXPERIMENT", _child_environment(settings)["JMAFEED_EXPERIMENT"])
    experiment = load_settings().experiment
    assert (experiment.regions, experiment.adds_hourly_rounds) == (("kanto",), hourly)
