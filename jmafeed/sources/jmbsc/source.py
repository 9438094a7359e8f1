"""Listening for JMBSC's senders and connecting to them, on any number of lines."""

import asyncio
import socket
import time
from ipaddress import ip_address
from typing import NoReturn

from jmafeed.domain.vocabulary import Clock
from jmafeed.network.addresses import split_address
from jmafeed.network.backoff import Backoff
from jmafeed.network.policy import describe_error
from jmafeed.sources.delivery import finish_delivery
from jmafeed.sources.health import export_health
from jmafeed.sources.jmbsc.connection import SenderConnection
from jmafeed.sources.jmbsc.line import JmbscLine
from jmafeed.sources.settings import JmbscSettings
from jmafeed.sources.source import Deliver, Health

CONNECT_DEADLINE_S = 10
STEADY_S = 2  # a connection that lived this long did work, so the next need not wait


class JmbscSource:
    name = "jmbsc"

    def __init__(self, settings: JmbscSettings, deliver: Deliver, clock: Clock) -> None:
        self._settings = settings
        self._listening = [JmbscLine(address, deliver, clock) for address in settings.listen]
        self._connecting = [JmbscLine(address, deliver, clock) for address in settings.connect]
        self._lines = self._listening + self._connecting
        export_health(self.name, *(line.tracker for line in self._lines))

    def health(self) -> list[Health]:
        return [line.tracker.health for line in self._lines]

    async def run(self) -> None:
        try:
            async with asyncio.TaskGroup() as tasks:
                for line in self._listening:
                    tasks.create_task(self._keep_listening(line))
                for line in self._connecting:
                    tasks.create_task(self._keep_connected(line))
        finally:
            await finish_delivery(asyncio.gather(*(line.close() for line in self._lines)))

    async def _keep_listening(self, line: JmbscLine) -> None:
        """Keep trying, since a leased line's address may come up after the daemon does."""
        backoff = Backoff(0.25, 10)
        while True:
            try:
                with await _listen(line.address) as listener:
                    backoff.reset()
                    line.note_problem("listening, but no sender is connected")
                    await self._accept(listener, line)
            except OSError as error:
                line.note_problem(f"cannot listen: {error.strerror}")
                await asyncio.sleep(backoff.next_delay_s())

    async def _accept(self, listener: socket.socket, line: JmbscLine) -> NoReturn:
        peers = self._settings.peers
        while True:
            await line.wait_for_room()
            accepted, (peer, *_) = await asyncio.get_running_loop().sock_accept(listener)
            if not peers or any(ip_address(peer) in network for network in peers):
                line.start_reading(SenderConnection(accepted, peer, self._settings.silence_s))
            else:
                accepted.close()
                line.note_refused(peer)
            await asyncio.sleep(0)  # accepting never waits while others queue to connect

    async def _keep_connected(self, line: JmbscLine) -> None:
        backoff = Backoff(0.25, 10)
        host, _ = split_address(line.address)
        while True:
            try:
                connected = await _connect(line.address)
            except OSError as error:
                line.note_problem(f"cannot connect: {_cause(error)}")
            else:
                started = time.monotonic()
                connection = SenderConnection(connected, host, self._settings.silence_s)
                await asyncio.shield(line.start_reading(connection))
                if time.monotonic() - started > STEADY_S:
                    backoff.reset()
            await asyncio.sleep(backoff.next_delay_s())


def _cause(error: OSError) -> str:
    return (
        "its host name was not found"
        if isinstance(error, socket.gaierror)
        else describe_error(error)
    )


async def _listen(address: str) -> socket.socket:
    loop = asyncio.get_running_loop()
    family, *_, place = (await loop.getaddrinfo(*split_address(address), type=socket.SOCK_STREAM))[
        0
    ]
    listener = socket.create_server(place, family=family)
    listener.setblocking(False)
    return listener


async def _connect(address: str) -> socket.socket:
    """A connection to the first of the host's addresses that answers."""
    loop, failure = asyncio.get_running_loop(), OSError()
    for family, *_, place in await loop.getaddrinfo(
        *split_address(address), type=socket.SOCK_STREAM
    ):
        attempt = socket.socket(family)
        attempt.setblocking(False)
        try:
            async with asyncio.timeout(CONNECT_DEADLINE_S):
                await loop.sock_connect(attempt, place)
        except BaseException as error:
            attempt.close()
            if not isinstance(error, OSError):
                raise
            failure = error
        else:
            return attempt
    raise failure
