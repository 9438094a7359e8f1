"""Every source at once, in the real daemon."""

import asyncio
import base64
from datetime import timedelta

from aiohttp import web

from jmafeed import synthetic
from jmafeed.domain.vocabulary import JST, utc_now
from jmafeed.service.status import read_status
from tests.sources.bulletin_files import daily_page
from tests.support.dmdata import KEY, error
from tests.support.waiting import until


async def every_row(connection):
    tables = await connection.fetch(
        "SELECT format('%I.%I', schemaname, tablename) FROM pg_tables"
        " WHERE schemaname NOT IN ('pg_catalog', 'information_schema')"
    )
    return [await connection.fetch(f"SELECT * FROM {table}") for (table,) in tables]


async def test_each_source_fills_the_catalog_and_no_secret_shows_anywhere(
    jmafeed, connection, feed, dmdata, tmp_path
):
    raws = [synthetic.telegram("VXSE53", f"2025010{day}000000") for day in range(1, 5)]
    feed.publish(raws[0])
    await dmdata.publish(raws[1])  # before any socket: only the list has it
    (folder := tmp_path / "inbox").mkdir()
    (folder / "a.xml").write_bytes(raws[2])
    day = utc_now().astimezone(JST).date() - timedelta(days=2)
    feed.publish_daily_list(day, daily_page(day))
    dmdata.faults["start"].append(error(500, f"no such key {KEY}"))
    dmdata.faults["websocket"].append(web.Response(status=502))
    environment = feed.environment | dmdata.environment
    settings = {"directory__path": folder, "daily_list__url": feed.daily_list_url}

    async def catalog_is_full():
        return await connection.fetchval("SELECT count(*) = 7 FROM jmafeed.earthquakes")

    async with jmafeed.daemon(env=environment, log_level="debug", **settings) as daemon:
        await dmdata.connected()
        await dmdata.send(f"garbled {dmdata.tickets[dmdata.live[0].id - 1]}", dmdata.live[:1])
        await dmdata.publish(raws[3])
        await until(catalog_is_full)
        await until(lambda: daemon.metric("jmafeed_telegrams_total", outcome="rejected"))
        await until(lambda: "eew.realtime" in str(read_status(jmafeed.data_dir)))
        status, metrics = await asyncio.gather(
            jmafeed("status", env=environment), daemon.get("/metrics")
        )
        assert await daemon.stop() == 0

    sources = await connection.fetch(
        "SELECT source FROM jmafeed.telegrams WHERE outcome = 'accepted' ORDER BY jma_event_id"
    )
    assert [source for (source,) in sources] == ["atom", "dmdata", "directory", "dmdata"]
    files = [path.read_bytes() for path in jmafeed.data_dir.rglob("*") if path.is_file()]
    telegrams = await connection.fetch("SELECT * FROM jmafeed.telegrams")
    shown = f"{daemon.log.read_text()} {status} {metrics} {files} {list(map(list, telegrams))}"
    shown += str([list(row) for rows in await every_row(connection) for row in rows])
    assert "HTTP 502" in shown and "garbled" in shown and "eew.realtime" in status.out
    for secret in (KEY, base64.b64encode(f"{KEY}:".encode()).decode(), *dmdata.tickets):
        assert secret not in shown


async def test_a_refused_key_is_shown_and_the_feed_carries_on(jmafeed, feed, dmdata):
    environment = feed.environment | dmdata.environment | {"JMAFEED_DMDATA__API_KEY": "wrong"}
    async with jmafeed.daemon(env=environment) as daemon:
        await until(lambda: daemon.metric("jmafeed_dmdata_account_problem", problem="key"))
        feed.publish(synthetic.telegram("VXSE53", "20250101000000"))
        await until(lambda: daemon.metric("jmafeed_telegrams_total", outcome="accepted"))

        async def status_explains():
            return "does not accept the API key" in (await jmafeed("status")).out

        await until(status_explains)
