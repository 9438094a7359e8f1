import asyncio
import socket

import pytest

from jmafeed.web import daemon_link
from jmafeed.web.context import DaemonSilent
from jmafeed.web.daemon_link import DaemonLink


async def test_a_frozen_daemon_is_not_taken_for_healthy_and_a_crowd_asks_it_once(monkeypatch):
    monkeypatch.setattr(daemon_link, "ANSWER_S", 0.05)
    ours, daemons = socket.socketpair()
    with daemons:
        reader, writer = await asyncio.open_connection(sock=ours)
        link = DaemonLink(reader, writer)
        with pytest.raises(DaemonSilent):
            await asyncio.gather(*(link.is_alive() for _ in range(100)))
        writer.close()
        assert daemons.recv(1000) == b"is_alive\n"
