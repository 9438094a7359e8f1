import asyncio
from datetime import timedelta

from jmafeed import synthetic
from jmafeed.api.admin import backfill as backfill_api
from jmafeed.domain.vocabulary import JST, utc_now
from jmafeed.settings import Settings
from tests.sources.bulletin_files import daily_page
from tests.support.dmdata import serve_dmdata
from tests.support.feed import LONG, serve_feed
from tests.support.waiting import until

TODAY = utc_now().astimezone(JST).date()


async def publish_in_the_past(dmdata):
    """Telegrams of 20 and of 10 days ago, which no first start reaches back to."""
    for days, type in ((20, "VXSE53"), (10, "VXSE53"), (10, "VXSE45")):
        then = utc_now() - timedelta(days=days)
        dmdata.clock = lambda then=then: then
        await dmdata.publish(synthetic.telegram(type, f"203001{days}000000"))
    dmdata.clock = utc_now
    dmdata.close_days()


async def stored(connection):
    rows = await connection.fetch("SELECT source, type, jma_event_id FROM jmafeed.telegrams")
    return {tuple(row) for row in rows}


async def test_without_a_daemon_every_source_is_fetched_and_no_socket_opened(jmafeed, connection):
    async with serve_dmdata() as dmdata, serve_feed() as feed:
        await publish_in_the_past(dmdata)
        feed.publish(synthetic.telegram("VXSE53", "20300101000000"))
        feed.publish_daily_list(day := TODAY - timedelta(days=3), daily_page(day))
        done = await jmafeed(
            *("backfill", "--from", TODAY - timedelta(days=15)),
            env=dmdata.environment | feed.environment,
            daily_list__url=feed.daily_list_url,
        )
    assert done.code == 0, done.err
    assert "may be missing until DMDATA builds" in done.err
    assert await stored(connection) == {
        ("dmdata", "VXSE53", "20300110000000"),
        ("dmdata", "VXSE45", "20300110000000"),
        ("atom", "VXSE53", "20300101000000"),
    }
    assert await connection.fetchval("SELECT count(*) FROM jmafeed.bulletins") == 1
    assert dmdata.requests["start"] == 0


async def test_a_running_daemon_does_the_work_and_status_says_what_is_left(jmafeed, connection):
    async with serve_dmdata() as dmdata:
        await publish_in_the_past(dmdata)
        async with jmafeed.daemon(env=dmdata.environment) as daemon:
            await until(lambda: dmdata.requests["telegrams"])
            done = await jmafeed("backfill", "--from", TODAY - timedelta(days=30))
            assert done.code == 0, done.err
            assert len(await stored(connection)) == 3
            assert await daemon.metric("jmafeed_source_catching_up", source="dmdata") == 1
            sources, _, problems = (await jmafeed("status")).out.partition("Problems")
    assert "dmdata archives: catching up" in sources
    assert "early warnings and VXSE47 of" in problems


async def test_a_source_that_fails_is_named(database_url, tmp_path, monkeypatch):
    monkeypatch.setattr(backfill_api, "PATIENCE_S", 0.5)
    async with serve_feed() as feed:
        feed.faults[LONG] += ["fail"] * 100
        settings = Settings(
            database_url=database_url,
            data_dir=tmp_path / "data",
            atom=feed.settings,
            daily_list={"enabled": False},
        )
        (behind,) = await asyncio.to_thread(backfill_api.backfill, settings, TODAY)
    assert (behind.name, behind.ok) == ("atom long feed", False) and "HTTP 500" in behind.detail
