"""The web server: its routes, and serving them."""

import socket
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager

from aiohttp import web

from jmafeed.service.http_settings import HttpSettings
from jmafeed.web import event_stream, health, hosts, token
from jmafeed.web.clients import Clients, connection_limit
from jmafeed.web.context import CONTEXT, WebContext
from jmafeed.web.fdsn import routes as fdsn
from jmafeed.web.lanes import PRECEDENCE, Precedence
from jmafeed.web.page import routes as page


def application(settings: HttpSettings, context: WebContext) -> web.Application:
    app = web.Application()
    if settings.allowed_hosts:
        app.middlewares.append(hosts.guard(settings.allowed_hosts))
    if settings.token:
        app.middlewares.append(token.guard(settings.token))
    app[CONTEXT], app[PRECEDENCE] = context, Precedence()
    app.add_routes(health.routes)
    event_stream.add_to(app)
    fdsn.add_to(app, settings.fdsn_max_earthquakes)
    page.add_to(app)
    return app


@asynccontextmanager
async def serving(
    settings: HttpSettings, context: WebContext, sockets: Sequence[socket.socket]
) -> AsyncIterator[None]:
    """Serve those who connect to these listening sockets, for the length of the block."""
    clients = Clients(connection_limit(settings.max_connections))
    app = application(settings, context)
    app.middlewares.append(clients.admit)
    runner = web.AppRunner(app, shutdown_timeout=0.5, handler_cancellation=True)
    await runner.setup()
    assert runner.server
    try:
        async with clients.accepting(runner.server, sockets):
            yield
    finally:
        await runner.cleanup()
