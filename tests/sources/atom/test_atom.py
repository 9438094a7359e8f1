import asyncio
import itertools
import json
import time
from datetime import timedelta

import pytest
from aiohttp import web

from tests.sources.receiver import metric, telegram
from tests.support import needs
from tests.support.feed import ERROR_PAGE, LONG, SHORT, serve_feed
from tests.support.waiting import until

FAULTS = ["fail", "missing", "stall", "html", "empty", "half", "reset"]


def backlog():
    return metric("source_retry_backlog", source="atom")


async def polls(feed, count=3):
    target = feed.requests[SHORT] + count
    await until(lambda: feed.requests[SHORT] >= target)


async def test_no_real_telegram_is_lost_when_downloads_fail_and_the_feed_then_answers_304(
    feed, receiver, running
):
    real = [path.read_bytes() for path in sorted(needs.shared("telegrams/real").iterdir())]
    for raw, fault in zip(real, itertools.cycle(FAULTS)):
        feed.publish(raw, faults=[fault, "fail"])
    async with running(atom=feed.settings):
        await receiver.has(*real)
        await until(lambda: backlog() == 0)
    assert sorted(filter(receiver.accepts, receiver.raws)) == sorted(real)
    assert feed.requests[SHORT] - feed.unchanged[SHORT] <= 2  # the first, and one cut by the stop
    assert ERROR_PAGE in receiver.raws


async def test_each_telegram_is_downloaded_once_also_across_a_restart(feed, receiver, running):
    paths = [feed.publish(telegram(1))]
    feed.regenerate_long_feed()
    async with running(atom=feed.settings):
        await receiver.has(telegram(1))
    paths.append(feed.publish(telegram(2)))
    async with running(atom=feed.settings) as source:
        await receiver.has(telegram(2))
        await polls(feed)
        assert all(health.ok for health in source.health())
    assert [feed.requests[path] for path in paths] == [1, 1]
    assert [arrival.reference for arrival in receiver.arrivals] == feed.links
    assert feed.last_headers["User-Agent"].startswith("jmafeed/")


async def test_the_retry_list_survives_a_restart_into_a_304(feed, receiver, running):
    path = feed.publish(telegram(1), faults=["fail"] * 1000)
    async with running(atom=feed.settings):
        await until(lambda: feed.requests[path] and backlog() == 1)
    feed.faults.clear()
    feed.requests.clear()
    feed.unchanged.clear()
    async with running(atom=feed.settings):
        await receiver.has(telegram(1))
        await until(lambda: feed.unchanged[SHORT] == feed.requests[SHORT] > 0)


async def test_an_error_page_is_kept_once_and_the_download_is_retried(feed, receiver, running):
    feed.publish(telegram(1), faults=["html", "html"])
    async with running(atom=feed.settings):
        await receiver.has(telegram(1))
    assert receiver.raws == [ERROR_PAGE, telegram(1)]


async def test_a_whole_telegram_that_is_rejected_is_not_downloaded_for_ever(
    feed, receiver, running
):
    receiver.accepts = lambda raw: False
    path = feed.publish(telegram(1))
    async with running(atom=feed.settings):
        await until(lambda: receiver.arrivals and backlog() == 0)
    assert (feed.requests[path], receiver.raws) == (2, [telegram(1)])


async def test_stalled_downloads_do_not_hold_up_the_others(feed, receiver, running):
    for number in range(6):
        feed.publish(telegram(number), faults=["stall"])
    feed.publish(telegram("last"))
    async with running(atom=feed.settings | {"timeout_s": 600}):
        await receiver.has(telegram("last"))
    assert receiver.raws == [telegram("last")]


async def test_what_left_the_short_feed_in_an_outage_comes_from_the_next_long_feed(
    feed, receiver, running
):
    feed.short_length = 2
    feed.publish(telegram("old"))
    feed.regenerate_long_feed()
    feed.publish(telegram(1))
    feed.publish(telegram(2))
    async with running(atom=feed.settings) as source:
        await receiver.has(telegram("old"))
        receiver.ahead += timedelta(hours=3)
        await until(lambda: source.health()[1].last_success > receiver.clock() - timedelta(hours=1))
        for _ in range(30):  # in steps too short to count as an outage
            receiver.ahead += timedelta(minutes=4.5)
            await polls(feed, 1)
        await until(lambda: source.health()[1].detail == "caught up")

        feed.outage = "fail"
        await until(lambda: metric("source_up", source="atom") == 0)
        assert "HTTP 500" in source.health()[0].detail
        for number in ("missed", 3, 4):
            feed.publish(telegram(number))
        stale_reads = feed.unchanged[LONG]
        feed.outage = None
        await until(lambda: feed.unchanged[LONG] > stale_reads)
        assert telegram("missed") not in receiver.raws
        feed.regenerate_long_feed()
        await receiver.has(telegram("missed"))


async def test_an_outage_that_began_before_the_start_is_caught_up_too(feed, receiver, running):
    feed.short_length = 1
    feed.faults[SHORT].extend(["fail"] * 1000)
    async with running(atom=feed.settings | {"interval": 0.02}) as source:
        await until(lambda: source.health()[1].ok)
        receiver.ahead += timedelta(hours=3)
        await until(lambda: source.health()[1].detail == "caught up")
        feed.publish(telegram("missed"))
        feed.publish(telegram(1))
        feed.faults.clear()
        await receiver.has(telegram(1))
        feed.regenerate_long_feed()
        await receiver.has(telegram("missed"))


@pytest.mark.parametrize("fault", ["html", "half", "empty", "reset", "stall"])
async def test_a_bad_feed_is_read_again(feed, receiver, running, fault):
    feed.publish(telegram(1))
    feed.faults[SHORT].append(fault)
    async with running(atom=feed.settings | {"timeout_s": 0.3}):
        await receiver.has(telegram(1))
    assert receiver.raws == [telegram(1)]


async def test_retry_after_is_obeyed(feed, receiver, running):
    feed.publish(telegram(1))
    feed.faults[SHORT].append("busy")
    started = time.monotonic()
    async with running(atom=feed.settings):
        await receiver.has(telegram(1))
    assert time.monotonic() - started >= 1


async def test_downloads_do_not_pile_up_behind_retry_after(feed, receiver, running):
    paths = [feed.publish(telegram(number), faults=["stall"]) for number in range(20)]
    feed.retry_after = "2"
    for path in paths[:4]:
        feed.faults[path].appendleft("busy")
    async with running(atom=feed.settings):
        await until(lambda: feed.requests[paths[4]])
        await polls(feed, 1)
        assert not feed.requests[paths[12]]


async def test_neither_a_link_nor_a_redirect_leads_off_the_feeds_origin(feed, receiver, running):
    async with serve_feed() as other:
        elsewhere = other.origin + other.publish(telegram("foreign"))
        feed.links.append(elsewhere)
        feed.files["/moved.xml"] = telegram("moved")
        redirects = [
            web.Response(status=302, headers={"Location": to}) for to in (elsewhere, "/moved.xml")
        ]
        feed.publish(telegram(1), faults=redirects)
        async with running(atom=feed.settings):
            await receiver.has(telegram("moved"))
    assert not other.requests


async def test_a_proxy_from_the_environment_is_used(feed, receiver, running, monkeypatch):
    async with serve_feed() as proxy:
        proxy.origin, proxy_url = feed.origin, proxy.origin
        proxy.publish(telegram("by proxy"))
        monkeypatch.setenv("http_proxy", proxy_url.replace("//", "//me:word@"))
        for name in ("no_proxy", "NO_PROXY"):
            monkeypatch.delenv(name, raising=False)
        async with running(atom=feed.settings):
            await receiver.has(telegram("by proxy"))
    assert not feed.requests
    assert proxy.last_headers["Proxy-Authorization"] == "Basic bWU6d29yZA=="


async def test_a_spent_budget_holds_across_a_restart_and_ends_with_the_day(feed, receiver, running):
    settings = feed.settings | {"daily_budget_mb": 0.01}
    feed.publish(b" " * 10_000 + telegram(1))
    async with running(atom=settings) as source:
        await until(lambda: "atom.daily_budget_mb" in source.health()[0].detail)
    feed.publish(telegram(2))
    async with running(atom=settings) as source:
        await until(lambda: "atom.daily_budget_mb" in source.health()[0].detail)
        assert telegram(2) not in receiver.raws
        receiver.ahead += timedelta(days=1)
        await receiver.has(telegram(2))


async def test_a_stop_finishes_the_delivery_in_hand(feed, receiver, running):
    path = feed.publish(telegram(1))
    receiver.open.clear()
    async with running(atom=feed.settings):
        await until(lambda: receiver.waiting)
        asyncio.get_running_loop().call_later(0.05, receiver.open.set)
    assert receiver.raws == [telegram(1)]
    async with running(atom=feed.settings):
        await polls(feed)
    assert feed.requests[path] == 1


@pytest.mark.parametrize("damage", [b"", b"\0" * 99, b'{"done": {"a"', b'{"wanted": 7}', None])
async def test_a_damaged_or_unwritable_state_stops_nothing(
    feed, receiver, running, tmp_path, damage
):
    if damage is None:
        (tmp_path / "state").write_text("a file where the folder should be")
    else:
        (tmp_path / "state").mkdir()
        (tmp_path / "state/atom.json").write_bytes(damage)
    errors = metric("source_state_errors_total", source="atom")
    feed.publish(telegram(1))
    async with running(atom=feed.settings):
        await receiver.has(telegram(1))
    assert metric("source_state_errors_total", source="atom") > errors


async def test_old_urls_are_forgotten_and_a_dead_link_is_given_up(
    feed, receiver, running, tmp_path
):
    feed.short_length = 2
    feed.publish(telegram(1))
    dead = feed.publish(telegram(2), faults=["missing"] * 1000)
    abandoned = metric("atom_abandoned_total")
    async with running(atom=feed.settings | {"interval": 0.005}):
        await until(lambda: feed.requests[dead] and receiver.arrivals)
        receiver.ahead += timedelta(days=15)
        await until(lambda: metric("atom_abandoned_total") > abandoned)
        feed.publish(telegram(3))
        await receiver.has(telegram(3))
    state = json.loads((tmp_path / "state/atom.json").read_text())
    assert (sorted(state["done"]), state["wanted"]) == (feed.links[1:], {})
