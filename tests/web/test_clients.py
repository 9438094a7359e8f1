import asyncio
import resource

from yarl import URL

from jmafeed.web import clients, metrics
from tests.support.serving import add_events, served
from tests.support.waiting import until


async def connect(url):
    return await asyncio.open_connection("127.0.0.1", URL(url).port)


async def test_when_all_connections_are_busy_monitors_alone_are_answered(database):
    async with served(database, max_connections=3) as (client, _):
        streams = [await client.get("/events") for _ in range(3)]
        refused = await client.get("/events")
        assert (refused.status, refused.headers["Retry-After"]) == (503, "5")
        assert (await client.get("/healthz")).status == 200
        assert "jmafeed_http_max_connections 3" in await (await client.get("/metrics")).text()
        streams[0].close()

        async def has_room():
            return (await client.get("/")).status == 200

        await until(has_room)


async def test_silent_connections_give_way_and_busy_ones_do_not(database, connection):
    async with served(database, max_connections=3) as (client, url):
        stream = await client.get("/events")
        silent = [await connect(url) for _ in range(2 * clients.SPARE)]
        assert (await client.get("/")).status == 200
        await until(lambda: metrics.REGISTRY.get_sample_value("jmafeed_http_connections") <= 3)
        await add_events(connection, 1)
        await stream.content.readuntil(b"telegram.rejected")
        for _, writer in silent:
            writer.close()


async def test_a_request_that_never_ends_is_cut_off_and_a_stream_is_not(
    database, connection, monkeypatch
):
    monkeypatch.setattr(clients, "IDLE_S", 0.3)
    async with served(database) as (client, url), client.get("/events") as stream:
        reader, writer = await connect(url)
        writer.write(b"GET / HTTP/1.1\r\nHost: ")
        assert await reader.read() == b""
        writer.close()
        await add_events(connection, 1)
        await stream.content.readuntil(b"telegram.rejected")


async def test_a_malformed_request_is_refused_and_not_logged(database, caplog):
    async with served(database) as (_, url):
        reader, writer = await connect(url)
        writer.write(b"GET / HTTP/1.1\r\nno colon\r\n\r\n")
        assert b" 400 " in await reader.read()
        writer.close()
    assert not caplog.records


def test_more_connections_than_files_are_not_promised(caplog):
    files, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    assert clients.connection_limit(2 * files) == clients.connection_limit(None) == files - 128
    assert "http.max_connections" in caplog.text
