import json
from datetime import timedelta

import pytest
from aiohttp import web

from jmafeed.errors import JmafeedError
from jmafeed.sources.bulletins.fetching import fetch_stations
from jmafeed.sources.dmdata import api, archives, backfill
from jmafeed.sources.settings import DmdataSettings
from tests.sources.receiver import metric, telegram
from tests.support.dmdata import LISTED, error
from tests.support.waiting import until


async def caught_up(source):
    await until(lambda: all(health.ok for health in source.health()))
    await until(lambda: source.health()[2].detail == "nothing is missing")


async def test_a_gap_is_filled_from_the_list_without_fetching_what_a_socket_brought(
    dmdata, receiver, running
):
    async with running(dmdata=dmdata.settings) as source:
        await caught_up(source)
        await dmdata.publish(telegram("live"))
        await receiver.has(telegram("live"))
        dmdata.cut()
        assert await dmdata.publish(telegram("missed")) == 0
        await receiver.has(telegram("missed"))
    assert dmdata.requests["telegram"] == 1


async def test_a_telegram_that_reaches_the_list_late_is_fetched(
    dmdata, receiver, running, monkeypatch
):
    monkeypatch.setattr(backfill, "POLL_S", 0.1)
    dmdata.faults["telegrams"].append(web.json_response({"items": []}))
    await dmdata.publish(telegram("late"))
    async with running(dmdata=dmdata.settings | {"endpoints": []}):
        await receiver.has(telegram("late"))


async def test_a_long_gap_is_paged_and_fetched_within_the_rate_limit_across_restarts(
    dmdata, receiver, running
):
    await dmdata.publish(telegram("before the first start"))
    receiver.ahead += timedelta(days=1)
    await dmdata.publish(telegram("just before"))
    async with running(dmdata=dmdata.settings) as source:
        await caught_up(source)
    missed = [telegram(number) for number in range(130)]
    for raw in missed:
        receiver.ahead += timedelta(hours=1)
        await dmdata.publish(raw)
    dmdata.requests.clear()
    async with running(dmdata=dmdata.settings):
        await until(lambda: metric("source_retry_backlog", source="dmdata") == 130 - 48)
        assert dmdata.requests["telegrams"] == 2
    async with running(dmdata=dmdata.settings) as source:
        await until(lambda: "fetching" in source.health()[2].detail)
        for windows in (1, 2):
            assert dmdata.requests["telegram"] <= 50 * windows
            receiver.ahead += timedelta(minutes=5)
            await receiver.has(*missed[-48 * (windows + 1) :])
    assert sorted(receiver.raws) == sorted([telegram("just before"), *missed])


async def test_back_fill_outlasts_bad_replies(dmdata, receiver, running):
    for number in range(3):
        await dmdata.publish(telegram(number))
    dmdata.faults["telegram"] += [web.Response(text="<html>"), web.Response(status=404)]
    async with running(dmdata=dmdata.settings) as source:
        await receiver.has(telegram(0))
        await until(lambda: "HTTP 404" in source.health()[2].detail)
        dmdata.faults["telegrams"].append(error(403, "Insufficient scope for telegram.list."))
        await until(lambda: "permission telegram.list" in source.health()[2].detail)
        dmdata.cut()
        await receiver.has(telegram(1), telegram(2))


async def test_missed_early_warnings_come_from_the_archives_of_the_gaps_days_only(
    dmdata, receiver, running, tmp_path
):
    await dmdata.publish(telegram("long before"), "eew.realtime")
    receiver.ahead += timedelta(days=3)
    async with running(dmdata=dmdata.settings) as source:
        await caught_up(source)
    await dmdata.connected(0)
    for classification in ("eew.realtime", "eew.warning"):
        await dmdata.publish(telegram(classification), classification)
        receiver.ahead += timedelta(days=1)
    dmdata.close_days()
    newest = list(dmdata.archives.values())[-1][2]
    dmdata.faults["archive"].append(web.Response(body=newest[:-9]))
    async with running(dmdata=dmdata.settings) as source:
        await until(lambda: dmdata.requests["archive"] == 3)
        await until(lambda: "watching" in source.health()[3].detail)
    assert set(receiver.raws) == {telegram("eew.realtime"), telegram("eew.warning")}

    receiver.ahead += timedelta(days=30)
    async with running(dmdata=dmdata.settings) as source:
        await caught_up(source)
    state = json.loads((tmp_path / "state/dmdata.json").read_text())
    assert (dmdata.requests["archive"], state["archives_done"]) == (3, {})
    assert len(state["gap_days"]) <= 9


async def test_an_account_without_early_warnings_asks_for_no_archive(dmdata, running):
    dmdata.contracts = {LISTED}
    async with running(dmdata=dmdata.settings) as source:
        await caught_up(source)
    assert dmdata.requests["archives"] == 0


async def test_stations_are_fetched_or_the_lacking_contract_is_named(dmdata):
    dmdata.contracts, settings = {LISTED}, DmdataSettings(**dmdata.settings)
    reply = await fetch_stations(settings, realtime=False)
    assert json.loads(reply)["items"] == [{"name": "synthetic earthquake"}]
    with pytest.raises(JmafeedError, match="no contract"):
        await fetch_stations(settings, realtime=True)


async def test_a_429_for_one_id_pauses_that_id_for_a_minute_and_no_other(
    dmdata, receiver, running, monkeypatch
):
    monkeypatch.setattr(backfill, "POLL_S", 0.05)
    monkeypatch.setattr(backfill, "SPACING_S", 0.01)
    for number in range(4):
        await dmdata.publish(telegram(number))
    dmdata.blocked_ids = {list(dmdata.history)[-1]}
    async with running(dmdata=dmdata.settings) as source:
        await receiver.has(*map(telegram, range(3)))
        receiver.ahead += timedelta(seconds=45)
        listings = dmdata.requests["telegrams"]
        await until(lambda: dmdata.requests["telegrams"] > listings + 2)
        assert dmdata.requests["telegram"] == 4
        assert "refuses 1 missed telegram" in source.health()[2].missing
        dmdata.blocked_ids = set()
        receiver.ahead += timedelta(minutes=2)
        await receiver.has(telegram(3))


async def test_a_429_for_every_id_stops_the_round(dmdata, running):
    for number in range(10):
        await dmdata.publish(telegram(number))
    dmdata.blocked_ids = set(dmdata.history)
    async with running(dmdata=dmdata.settings) as source:
        await until(lambda: "rate limit" in source.health()[2].detail)
        assert dmdata.requests["telegram"] == 3


async def test_a_429_for_one_archive_holds_up_no_other(dmdata, receiver, running, monkeypatch):
    monkeypatch.setattr(archives, "REFUSED_CHECK_S", 0.05)
    for classification in ("eew.realtime", "eew.warning"):
        await dmdata.publish(telegram(classification), classification)
    dmdata.close_days()
    dmdata.blocked_ids = {list(dmdata.archives)[-1]}
    async with running(dmdata=dmdata.settings):
        await receiver.has(telegram("eew.realtime"))
        dmdata.blocked_ids = set()
        receiver.ahead += timedelta(minutes=2)
        await receiver.has(telegram("eew.warning"))
    assert dmdata.requests["archive"] == 3


async def test_a_list_of_over_500_pages_is_read_to_its_end(dmdata, running, monkeypatch):
    monkeypatch.setattr(api, "API_LIMIT", (1000, timedelta(minutes=1)))
    dmdata.page_size = 1
    for number in range(510):
        await dmdata.publish(telegram(number))
    async with running(dmdata=dmdata.settings):
        await until(lambda: metric("source_retry_backlog", source="dmdata") == 510 - 48)


async def test_a_list_that_breaks_off_is_not_marked_as_read(
    dmdata, receiver, running, monkeypatch, tmp_path
):
    monkeypatch.setattr(api, "MAX_PAGES", 1)
    dmdata.page_size = 1
    for number in range(4):
        await dmdata.publish(telegram(number))
    async with running(dmdata=dmdata.settings) as source:
        await until(lambda: "has no end" in source.health()[2].detail)
    assert receiver.raws == [telegram(3), telegram(2)]
    assert json.loads((tmp_path / "state/dmdata.json").read_text())["listed_until"] is None


async def test_an_archive_does_not_wait_behind_single_telegrams(dmdata, receiver, running):
    for number in range(60):
        await dmdata.publish(telegram(number))
    await dmdata.publish(telegram("warning"), "eew.warning")
    async with running(dmdata=dmdata.settings):
        await until(lambda: dmdata.requests["telegram"] == 48)
        dmdata.close_days()
        dmdata.cut()
        await receiver.has(telegram("warning"))
    assert dmdata.requests["telegram"] + dmdata.requests["archive"] <= 50
