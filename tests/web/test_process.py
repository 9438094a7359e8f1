"""The web process of a real daemon."""

import asyncio
import os
import signal
import socket
import sys
from contextlib import suppress

from yarl import URL

from jmafeed.synthetic import telegram
from tests.support.commands import Jmafeed
from tests.support.readers import WITH_1024_FILES, silent_connections, web_pid
from tests.support.relay import relayed
from tests.support.waiting import until


def is_closed(url):
    with suppress(ConnectionError), socket.create_connection(("127.0.0.1", URL(url).port)):
        return False
    return True


async def test_it_is_restarted_on_the_same_port_and_dies_with_the_daemon(
    database_url, tmp_path, monkeypatch
):
    (tmp_path / "random.py").write_text("raise SystemExit('the working directory was searched')")
    monkeypatch.chdir(tmp_path)
    jmafeed = Jmafeed(tmp_path / "data", database_url, (sys.executable, "-P", "-m", "jmafeed"))
    async with jmafeed.daemon() as daemon:
        started = await daemon.metric("jmafeed_process_start_time_seconds")
        first = web_pid(daemon)
        assert os.getpriority(os.PRIO_PROCESS, first) > os.getpriority(os.PRIO_PROCESS, 0)
        os.kill(first, signal.SIGKILL)
        await until(lambda: "web: its process was ended by signal 9" in daemon.log.read_text())
        assert await daemon.metric("jmafeed_restarts_total", part="web") == 1
        assert await daemon.metric("jmafeed_process_start_time_seconds") == started

        await daemon.stop(signal.SIGKILL)
        await until(lambda: is_closed(daemon.url))


async def test_5000_silent_connections_stop_neither_telegrams_nor_health(
    database_url, tmp_path, connection
):
    (inbox := tmp_path / "inbox").mkdir()
    jmafeed = Jmafeed(tmp_path / "data", database_url, WITH_1024_FILES)
    async with jmafeed.daemon(directory__path=inbox) as daemon:
        with silent_connections(daemon.url, 5000):
            (inbox / "a.xml").write_bytes(telegram("VXSE53", "20310101090000"))
            assert await daemon.get("/healthz") == (200, "ok\n")
            await until(lambda: connection.fetchval("SELECT count(*) FROM telegrams"))
            assert (await daemon.get("/page/telegrams"))[0] == 200
            assert await daemon.metric("jmafeed_process_open_fds") < 100
    assert len(daemon.log.read_text().splitlines()) < 20


async def test_a_frozen_database_holds_up_neither_readers_nor_sigterm(database_url, tmp_path):
    paths = ("/page/earthquakes", "/page/telegrams", "/fdsnws/event/1/query")
    async with relayed(database_url) as relay:
        async with Jmafeed(tmp_path / "data", relay.url).daemon() as daemon:
            for status, _ in await asyncio.gather(*map(daemon.get, paths)):
                assert status in (200, 204)
            relay.freeze()
            async with asyncio.timeout(60):
                *answers, events = await asyncio.gather(*map(daemon.get, (*paths, "/events")))
            assert [status for status, _ in answers] == [503] * 3
            assert "the database is away" in events[1]
            assert await daemon.stop() == 0
        assert "Traceback" not in daemon.log.read_text()
