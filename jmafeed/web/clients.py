"""Accepting connections, and bounding their number and their idle time.

An idle connection gives way to a new one, so silent clients lock nobody out. While all are busy, a
few more are still accepted: monitors are answered on those, and others are told to come back.
"""

import asyncio
import logging
import resource
import socket
import sys
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress
from functools import partial
from typing import Any, cast

from aiohttp import web
from aiohttp.http import HttpProcessingError
from aiohttp.typedefs import Handler

from jmafeed.web import metrics
from jmafeed.web.health import MONITORING_PATHS

log = logging.getLogger(__name__)

# A connection is idle while it has no request in hand, and takes nothing of a reply.
IDLE_S = 30
# Connections above the limit, and how long each has to send its request.
SPARE, SPARE_IDLE_S = 64, 1
# For the database, the page's files and the children.
OTHER_FILES = 64
# Few enough that a newcomer's request is read before a flood has pushed it out.
ACCEPTS_AT_ONCE = 4
SWEEP_INTERVAL_S = 0.5


def connection_limit(wanted: int | None) -> int:
    """`wanted`, as far as the limit on open files allows."""
    files, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    possible = sys.maxsize if files == resource.RLIM_INFINITY else files - SPARE - OTHER_FILES
    possible = max(1, possible)
    if wanted and wanted > possible:
        log.warning(
            "the limit of %d open files allows %d connections, not the %d of http.max_connections",
            *(files, possible, wanted),
        )
    return min(wanted or possible, possible)


class _Client(web.RequestHandler):
    """aiohttp's handler of one connection, which reports its beginning and its end."""

    def __init__(self, server: web.Server, clients: "Clients") -> None:
        loop = asyncio.get_running_loop()
        super().__init__(server, loop=loop, access_log=None)  # type: ignore[arg-type]
        self._clients = clients
        self.unsent_bytes = 0

    def connection_made(self, transport: asyncio.BaseTransport) -> None:
        super().connection_made(transport)
        # aiohttp forgets its own once it closes, though a client that reads nothing keeps it open.
        self.link = cast(asyncio.Transport, transport)
        self._clients.add(self)

    def connection_lost(self, exc: BaseException | None) -> None:
        self._clients.remove(self)
        super().connection_lost(exc)

    def log_exception(self, *arguments: Any, **options: Any) -> None:
        """A malformed request is told so. Logging it would let anyone fill the log."""
        if not isinstance(options.get("exc_info"), HttpProcessingError):
            super().log_exception(*arguments, **options)


class Clients:
    def __init__(self, limit: int) -> None:
        self._limit = limit
        self._opening: set[asyncio.Task[Any]] = set()
        self._idle_since: dict[_Client, float] = {}  # the longest idle first
        self._busy: set[_Client] = set()
        metrics.CONNECTIONS.set_function(self._count)
        metrics.MAX_CONNECTIONS.set(limit)

    def add(self, client: _Client) -> None:
        self._idle_since[client] = time.monotonic()

    def remove(self, client: _Client) -> None:
        self._idle_since.pop(client, None)
        self._busy.discard(client)

    @web.middleware
    async def admit(self, request: web.Request, handler: Handler) -> web.StreamResponse:
        if len(self._busy) >= self._limit and request.path not in MONITORING_PATHS:
            metrics.REFUSED.inc()
            refusal = web.Response(
                status=503, text="too many connections: try again\n", headers={"Retry-After": "5"}
            )
            refusal.force_close()
            return refusal
        client = cast(_Client, request.protocol)
        if self._idle_since.pop(client, None) is not None:
            self._busy.add(client)
        try:
            return await handler(request)
        finally:
            if client in self._busy:
                self._busy.remove(client)
                self.add(client)

    @asynccontextmanager
    async def accepting(
        self, server: web.Server, sockets: Sequence[socket.socket]
    ) -> AsyncIterator[None]:
        tasks = [asyncio.create_task(self._accept(server, each)) for each in sockets]
        tasks.append(asyncio.create_task(self._sweep()))
        try:
            yield
        finally:
            for task in tasks:
                task.cancel()
            await asyncio.wait(tasks)

    def _count(self) -> int:
        return len(self._idle_since) + len(self._busy)

    async def _accept(self, server: web.Server, listener: socket.socket) -> None:
        loop = asyncio.get_running_loop()
        listener.setblocking(False)
        while True:
            for _ in range(ACCEPTS_AT_ONCE):
                try:
                    accepted, _ = await loop.sock_accept(listener)
                except ConnectionError:
                    continue
                except OSError:  # out of files after all, or of memory
                    self._drop_longest_idle()
                    await asyncio.sleep(0.01)
                    continue
                full = self._count() + len(self._opening) >= self._limit + SPARE
                if full and not self._drop_longest_idle():
                    accepted.close()
                    continue
                task = asyncio.create_task(self._open(server, accepted))
                self._opening.add(task)
                task.add_done_callback(self._opening.discard)
            await asyncio.sleep(0)

    async def _open(self, server: web.Server, accepted: socket.socket) -> None:
        with suppress(OSError):
            await asyncio.get_running_loop().connect_accepted_socket(
                partial(_Client, server, self), accepted
            )

    async def _sweep(self) -> None:
        while True:
            await asyncio.sleep(SWEEP_INTERVAL_S)
            for client, since in list(self._idle_since.items()):
                unsent = client.link.get_write_buffer_size()
                allowed_s = SPARE_IDLE_S if self._count() > self._limit else IDLE_S
                if unsent != client.unsent_bytes:
                    client.unsent_bytes = unsent
                    self.remove(client)
                    self.add(client)
                elif time.monotonic() - since > allowed_s:
                    self._drop(client)

    def _drop_longest_idle(self) -> bool:
        if client := next(iter(self._idle_since), None):
            self._drop(client)
        return client is not None

    def _drop(self, client: _Client) -> None:
        self.remove(client)
        client.link.abort()
