"""Every follower gets the real new events when the log comes back short, and has grown again."""

import asyncio
import json
from contextlib import aclosing

import pytest

from jmafeed.catalog import position
from jmafeed.catalog.log import set_cursor
from jmafeed.catalog.position import LogPosition
from jmafeed.catalog.rewinds import recent_rewinds
from jmafeed.events import consumer
from jmafeed.events.follow import follow_events
from jmafeed.events.rewind_watch import watch_for_rewinds
from jmafeed.service.supervision import running
from tests.events.test_sinks import caught_up, hook, sinks
from tests.support.receivers import Receiver
from tests.support.rewinding import fail_over
from tests.support.serving import add_events, served
from tests.support.waiting import until
from tests.web.test_event_stream import messages

grown_or_not = pytest.mark.parametrize("new", [2, 9], ids=["still shorter", "longer"])


@pytest.fixture
async def rewind(server, database_url, connection, new_database_url):
    """The log has ten events, and keeps six."""
    await add_events(connection, 10, problem="old")
    standby_url = await new_database_url()
    return lambda new: fail_over(server, database_url, standby_url, 6, new)


def summary(events):
    return [(event["seq"], event["data"]["problem"]) for event in events]


def new_events(count):
    return [(seq, "new") for seq in range(7, 7 + count)]


async def streamed(stream, count):
    return summary(json.loads(each["data"]) for each in await messages(stream, count))


@grown_or_not
async def test_follow_events(database_url, rewind, new):
    async with aclosing(follow_events(database_url, after=9)) as events:
        assert (await anext(events)).seq == 10
        await rewind(new)
        assert summary([dict(await anext(events)) for _ in range(new)]) == new_events(new)


async def test_a_seq_beyond_the_end_counts_as_the_end(database_url, connection, caplog):
    await add_events(connection, 3)
    async with aclosing(follow_events(database_url, after=10)) as events:
        first = asyncio.ensure_future(anext(events))
        await until(lambda: "going on after 3" in caplog.text)
        await add_events(connection, 1)
        assert (await first).seq == 4


@grown_or_not
async def test_an_open_stream_and_one_that_resumes(database, rewind, new):
    async with served(database) as (client, _), client.get("/events?after=0") as stream:
        await messages(stream, 10)
        await rewind(new)
        assert await streamed(stream, new) == new_events(new)
        resumed = await client.get("/events", headers={"Last-Event-ID": "10"})
        assert await streamed(resumed, new) == new_events(new)


async def test_readers_resume_across_a_rewind_while_the_daemon_was_down(database, rewind, tmp_path):
    def watching():
        return running({"rewinds": lambda: watch_for_rewinds(database, tmp_path)}, 30)

    async def recorded():
        async with database.connection() as connection:
            return await recent_rewinds(connection)

    async with watching():
        await until((tmp_path / "event_log.json").exists)
    await rewind(9)
    async with watching():
        assert [each[:2] for each in await until(recorded)] == [(6, 10)]
    async with aclosing(follow_events(database.url, after=8)) as events:
        assert (await anext(events)).seq == 7
    async with served(database) as (client, _):
        for known, first in (("10", 7), ("5", 6), ("12", 13)):
            stream = await client.get("/events", headers={"Last-Event-ID": known})
            assert (await streamed(stream, 1))[0][0] == first


@grown_or_not
async def test_a_sink(database, connection, rewind, new, monkeypatch):
    monkeypatch.setattr(consumer, "CLAIM_INTERVAL_S", 0.05)
    async with Receiver() as receiver, sinks(database, webhooks={"a": hook(receiver)}):
        await caught_up(connection, "webhooks.a")
        await rewind(new)
        await until(lambda: len(receiver.events) == 10 + new)
    assert summary(receiver.events[10:]) == new_events(new)


async def test_a_running_sink_obeys_a_cursor_that_is_set(database, connection):
    await add_events(connection, 5)
    async with Receiver() as receiver, sinks(database, webhooks={"a": hook(receiver)}):
        await caught_up(connection, "webhooks.a")
        receiver.open.clear()
        await set_cursor(connection, "webhooks.a", 1)
        await until(lambda: len(receiver.tries) == 6)
        await set_cursor(connection, "webhooks.a", 4)  # while event 2 is on its way
        receiver.open.set()
        await until(lambda: len(receiver.events) == 7)
    assert receiver.seqs == [1, 2, 3, 4, 5, 2, 5]


async def test_a_rewind_deeper_than_what_is_remembered(database, connection, rewind, monkeypatch):
    monkeypatch.setattr(position, "KEPT_MARKS", 2)
    reader = await LogPosition.at(connection, 10)
    await rewind(9)
    async with database.connection() as promoted:
        assert await reader.recover(promoted) == (6, 10)
