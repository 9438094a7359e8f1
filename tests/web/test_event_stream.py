import asyncio
import json

import pytest

from jmafeed.database.connections import Database
from jmafeed.synthetic import telegram
from jmafeed.web import event_stream, metrics, sending
from tests.support.catalog import add
from tests.support.serving import add_events, cut_other_connections, other_connections, served
from tests.support.waiting import until


async def block(stream):
    text = (await stream.content.readuntil(b"\n\n")).decode()
    assert text, "the stream ended"
    return dict(line.partition(": ")[::2] for line in text.strip().split("\n"))


async def messages(stream, count):
    found = []
    while len(found) < count:
        if "data" in (fields := await block(stream)):
            found.append(fields)
    return found


async def ids(stream, count):
    return [int(message["id"]) for message in await messages(stream, count)]


async def test_a_new_client_starts_at_the_end_and_gets_cloudevents(database, connection):
    await add_events(connection, 3)
    async with served(database) as (client, _), client.get("/events") as stream:
        assert stream.content_type == "text/event-stream"
        assert (await block(stream))["id"] == "3"
        await add(connection, telegram("VXSE53", "20240101161010", region_name="能登\n地方"))
        [message] = await messages(stream, 1)
    event = json.loads(message["data"])
    assert (message["id"], message["event"]) == ("4", "earthquake.created")
    assert (event["specversion"], event["seq"], event["type"]) == ("1.0", 4, "earthquake.created")
    assert event["data"]["jma_event_id"] == "20240101161010"


@pytest.mark.parametrize(
    ("query", "headers", "first"),
    [
        ("?after=0", {}, 1),
        ("", {"Last-Event-ID": "7"}, 8),
        ("?after=0", {"Last-Event-ID": "150"}, 151),
        ("", {"Last-Event-ID": "9000"}, 201),
    ],
)
async def test_a_client_resumes_and_goes_on_live(database, connection, query, headers, first):
    await add_events(connection, 200)
    async with served(database) as (client, _):
        stream = await client.get("/events" + query, headers=headers)
        await add_events(connection, 100)
        assert await ids(stream, 301 - first) == list(range(first, 301))


async def test_a_position_that_is_no_seq_is_refused(database):
    async with served(database) as (client, _):
        for bad in ("x", "-1", "1.5", "９", "9" * 30, ""):
            assert (await client.get("/events", params={"after": bad})).status == 400


async def test_a_crowd_shares_three_connections(database, connection):
    await add_events(connection, 40)
    async with served(database) as (client, _):
        streams = await asyncio.gather(*(client.get("/events?after=0") for _ in range(60)))
        await add_events(connection, 5)
        for stream in streams:
            assert await ids(stream, 45) == list(range(1, 46))
        assert await other_connections(connection) <= 3


async def test_a_stream_outlives_its_database_connection(database, connection):
    async with served(database) as (client, _), client.get("/events") as stream:
        await add_events(connection, 1)
        assert await ids(stream, 1) == [1]
        await cut_other_connections(connection)
        await add_events(connection, 2)
        assert await ids(stream, 2) == [2, 3]


async def test_a_browser_is_told_to_come_back_while_the_database_is_away(tmp_path):
    async with served(Database(f"postgresql:///none?host={tmp_path}")) as (client, _):
        reply = await client.get("/events")
        assert (reply.status, reply.content_type) == (200, "text/event-stream")
        assert (await reply.text()).startswith("retry: ")


async def test_a_quiet_stream_is_kept_alive(database, monkeypatch):
    monkeypatch.setattr(event_stream, "KEEP_ALIVE_S", 0.01)
    async with served(database) as (client, _), client.get("/events") as stream:
        await block(stream)
        assert await stream.content.readuntil(b"\n\n") == b":\n\n"


async def test_a_client_that_stops_reading_is_dropped(database, connection, monkeypatch):
    monkeypatch.setattr(sending, "STALL_S", 0.05)
    await add_events(connection, 150, problem="x" * 200_000)
    async with served(database) as (client, _), client.get("/events?after=0") as stream:
        assert stream.status == 200
        await until(lambda: metrics.SSE_CLIENTS.collect()[0].samples[0].value == 0)
