"""Each source fetches a gap again, says so meanwhile, and remembers it across a restart."""

import json
from datetime import timedelta

import pytest

from jmafeed.domain.vocabulary import JST
from jmafeed.sources.source import Gap
from tests.sources.bulletin_files import daily_page
from tests.sources.receiver import telegram
from tests.support.waiting import until


def missing(source):
    return " ".join(health.missing for health in source.health() if health.missing)


def lost_after(time, *stored):
    return Gap(time, time, frozenset(stored))


async def test_the_feed_fetches_what_is_not_stored_even_once_it_is_unlisted(
    feed, receiver, running
):
    kept, lost = feed.publish(telegram("kept")), feed.publish(telegram("lost"))
    async with running(atom=feed.settings) as source:
        await receiver.has(telegram("kept"), telegram("lost"))
        feed.links.clear()
        feed.outage = "fail"
        await source.refetch(lost_after(receiver.clock(), feed.origin + kept))
        assert "1 telegram to go" in missing(source)
    feed.outage = None
    feed.requests.clear()
    async with running(atom=feed.settings) as source:
        assert missing(source)
        await until(lambda: not missing(source))
    assert (feed.requests[kept], feed.requests[lost]) == (0, 1)


async def test_dmdata_lists_back_to_the_gap_and_waits_for_the_last_archive(
    dmdata, receiver, running
):
    await dmdata.publish(telegram("before"))
    receiver.ahead += timedelta(days=1)
    start = receiver.clock()
    for name in ("kept", "lost"):
        await dmdata.publish(telegram(name))
    await dmdata.publish(telegram("warning"), "eew.warning")
    dmdata.close_days()
    receiver.ahead += timedelta(days=20)
    await dmdata.publish(telegram("today"), "eew.warning")
    async with running(dmdata=dmdata.settings) as source:
        await until(lambda: source.health()[2].detail == "nothing is missing")
        dmdata.open.clear()
        await source.refetch(lost_after(start, list(dmdata.history)[1]))
        assert "listing the telegrams" in missing(source) and "archives" in missing(source)
        dmdata.open.set()
        await until(lambda: missing(source).startswith("early warnings and VXSE47 of"))
        assert sorted(receiver.raws) == [telegram("lost"), telegram("warning")]
        dmdata.close_days()
        dmdata.cut()
        await until(lambda: not missing(source))
    assert telegram("today") in receiver.raws


async def test_dmdata_fetches_again_an_old_telegram_that_was_stored_in_the_gap(
    dmdata, receiver, running
):
    await dmdata.publish(telegram("old"))
    receiver.ahead += timedelta(minutes=30)
    start = receiver.clock()
    async with running(dmdata=dmdata.settings) as source:
        await receiver.has(telegram("old"))
        await source.refetch(lost_after(start))
        await until(lambda: receiver.raws == [telegram("old")] * 2)


async def test_telegrams_that_have_left_dmdatas_list_come_from_its_archives(
    dmdata, receiver, running
):
    start = receiver.clock()
    await dmdata.publish(telegram("last year"))
    dmdata.close_days()
    dmdata.history.clear()
    receiver.ahead += timedelta(days=400)
    async with running(dmdata=dmdata.settings) as source:
        await source.refetch(Gap(start))
        await receiver.has(telegram("last year"))


async def test_the_folder_is_read_again(tmp_path, receiver, running):
    (folder := tmp_path / "inbox").mkdir()
    (folder / "a.xml").write_bytes(telegram(1))
    async with running(directory={"path": folder}) as source:
        await receiver.has(telegram(1))
        receiver.open.clear()
        await source.refetch(lost_after(receiver.clock()))
        assert missing(source)
        receiver.open.set()
        await until(lambda: not missing(source))
    assert receiver.raws == [telegram(1)] * 2


async def test_daily_lists_that_the_catalog_lacks_are_fetched_at_once(feed, receiver, running):
    today = receiver.clock().astimezone(JST).date()
    kept, lost = (
        feed.publish_daily_list(day, daily_page(day))
        for day in (today - timedelta(days=20), today - timedelta(days=19))
    )
    async with running(daily_list={"url": feed.daily_list_url}) as source:
        await until(lambda: "overdue" in source.health()[0].detail)
        feed.open.clear()
        await source.refetch(lost_after(receiver.clock(), kept.rpartition("/")[2]))
        assert "daily lists" in missing(source)
        feed.open.set()
        await until(lambda: not missing(source))
    assert (feed.requests[kept], feed.requests[lost]) == (1, 2)


@pytest.mark.parametrize("name", ["atom", "dmdata", "directory", "daily_list"])
async def test_a_state_file_of_0_1_0_opens_whole(name, running, feed, dmdata, tmp_path):
    day, time = "2030-01-01", "2030-01-01T00:00:00Z"
    section, state = {
        "atom": (feed.settings, {"done": {f"{feed.origin}/a.xml": day}, "spent_bytes": 0}),
        "dmdata": (dmdata.settings, {"delivered": {"id": None}, "listed_until": time}),
        "directory": ({"path": tmp_path / "away"}, {"done": {"/a.xml": [1, 2]}}),
        "daily_list": ({"url": feed.daily_list_url}, {"unsettled": ["2999-01-01"]}),
    }[name]
    feed.outage, dmdata.outage = "fail", 500
    (path := tmp_path / f"state/{name}.json").parent.mkdir()
    path.write_text(json.dumps(state, indent=1))
    async with running(**{name: section}) as source:
        await until(lambda: source.health()[0].detail != "starting")
    assert "\n" not in path.read_text()  # so it was written anew
    assert state.items() <= json.loads(path.read_text()).items()
