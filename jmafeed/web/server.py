"""The web server: its routes, and listening."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from aiohttp import web

from jmafeed.errors import JmafeedError
from jmafeed.service.http_settings import HttpSettings
from jmafeed.web import event_stream, health, token
from jmafeed.web.context import CONTEXT, WebContext
from jmafeed.web.fdsn import routes as fdsn
from jmafeed.web.page import routes as page


def application(settings: HttpSettings, context: WebContext) -> web.Application:
    app = web.Application(middlewares=[token.guard(settings.token)] if settings.token else [])
    app[CONTEXT] = context
    app.add_routes(health.routes)
    event_stream.add_to(app)
    fdsn.add_to(app, settings.fdsn_max_earthquakes)
    page.add_to(app)
    return app


@asynccontextmanager
async def serving(settings: HttpSettings, context: WebContext) -> AsyncIterator[str]:
    """Listen for the length of the block, and give the server's URL."""
    runner = web.AppRunner(
        application(settings, context),
        access_log=None,
        shutdown_timeout=0.5,
        handler_cancellation=True,
    )
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, *settings.address).start()
        except OSError as error:
            raise JmafeedError(
                f"cannot listen on {settings.listen} ({error.strerror}): change http.listen"
            ) from None
        yield f"http://{settings.listen.rpartition(':')[0]}:{runner.addresses[0][1]}"
    finally:
        await runner.cleanup()
