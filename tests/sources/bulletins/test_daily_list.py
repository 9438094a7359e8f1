from datetime import UTC, date, datetime, timedelta

import pytest

from jmafeed.domain.vocabulary import utc_now
from tests.sources.receiver import metric
from tests.support.waiting import until

PAGE = b"<html><pre>synthetic hypocentres</pre></html>"


def day(number):
    return date(2025, 1, 1) + timedelta(days=number - 1)


@pytest.fixture
def section(feed, receiver):
    """It is early on 16 January in Japan, and the lists up to the 14th are out."""
    receiver.ahead = datetime(2025, 1, 15, 16, tzinfo=UTC) - utc_now()
    for number in range(-40, 15):
        feed.publish_daily_list(day(number), PAGE)
    return {"url": feed.daily_list_url, "interval_s": 0.02}


async def test_each_list_is_imported_once_it_is_out_and_missed_days_are_filled(
    feed, receiver, running, section
):
    failures = metric("source_request_failures_total", source="daily_list")
    async with running(daily_list=section) as source:
        await until(lambda: source.health()[0].detail == "waiting for the list of 2025-01-15")
        assert metric("source_request_failures_total", source="daily_list") == failures
        assert (min(receiver.bulletins), len(receiver.bulletins)) == ("20241217.html", 29)
        assert metric("source_up", source="daily_list") == 1
        feed.publish_daily_list(day(15), PAGE)
        await until(lambda: "20250115.html" in receiver.bulletins)
    receiver.ahead += timedelta(days=50)
    for number in range(16, 66):
        feed.publish_daily_list(day(number), PAGE)
    async with running(daily_list=section | {"url": feed.daily_list_url + "index.html"}):
        await until(lambda: len(receiver.bulletins) == 80)
    assert {count for path, count in feed.requests.items() if "202501" not in path} == {1}


async def test_a_young_list_is_read_once_more_after_a_week(feed, receiver, running, section):
    revised = PAGE.replace(b"synthetic", b"revised synthetic")
    async with running(daily_list=section) as source:
        await until(lambda: len(receiver.bulletins) == 29)
        feed.publish_daily_list(day(14), revised)
        receiver.ahead += timedelta(days=5)
        await until(lambda: feed.requests["/daily_map/20250120.html"] >= 3)
        assert source.health()[0].ok
    assert receiver.bulletins["20250114.html"] == revised
    assert [feed.requests[f"/daily_map/202501{n:02}.html"] for n in (9, 10, 14)] == [1, 2, 2]


@pytest.mark.parametrize("fault", ["half", "html", "empty", "fail", "reset"])
async def test_a_bad_download_is_never_imported(feed, receiver, running, section, fault):
    feed.publish_daily_list(day(14), PAGE, faults=[fault])
    async with running(daily_list=section):
        await until(lambda: len(receiver.bulletins) == 29)
    assert set(receiver.bulletins.values()) == {PAGE}


async def test_a_refused_or_overdue_list_is_told_and_blocks_no_other(
    feed, receiver, running, section
):
    feed.publish_daily_list(day(14), b"<pre>bad line</pre>")
    del feed.files["/daily_map/20250102.html"]
    async with running(daily_list=section) as source:
        await until(lambda: "20250114.html line 3" in source.health()[0].detail)
        assert len(receiver.bulletins) == 27
        feed.publish_daily_list(day(14), PAGE)
        await until(lambda: "2025-01-02 is overdue" in source.health()[0].detail)


async def test_a_list_waits_for_the_database_without_being_downloaded_again(
    feed, receiver, running, section
):
    receiver.database_away = True
    async with running(daily_list=section) as source:
        await until(lambda: "waiting for the database" in source.health()[0].detail)
        receiver.database_away = False
        await until(lambda: len(receiver.bulletins) == 29)
    assert feed.requests["/daily_map/20250114.html"] == 1
