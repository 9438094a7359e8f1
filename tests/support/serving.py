"""The web server in the test's own process, and made-up entries for the event log."""

from contextlib import asynccontextmanager
from types import SimpleNamespace

import aiohttp

from jmafeed.catalog.event_types import Rejection
from jmafeed.catalog.log import NewEvent, emit
from jmafeed.service.http_settings import HttpSettings
from jmafeed.service.listening import listening
from jmafeed.web.context import WebContext
from jmafeed.web.server import serving


class HealthyDaemon:
    """Stands in for the ingesting process."""

    def __init__(self, status=None):
        self._status = status or SimpleNamespace(database_problem=None)

    async def status(self):
        return self._status

    async def is_alive(self):
        return True

    async def metrics(self):
        return []


@asynccontextmanager
async def served_at(context, **settings):
    """Gives the server's URL."""
    http = HttpSettings(listen="127.0.0.1:0", **settings)
    with listening(http) as (url, sockets):
        async with serving(http, context, sockets):
            yield url


@asynccontextmanager
async def served(database, **settings):
    """Gives a client session, whose paths start at the server, and the server's URL."""
    async with (
        served_at(WebContext(database, HealthyDaemon(), {}), **settings) as url,
        aiohttp.ClientSession(url, connector=aiohttp.TCPConnector(limit=0)) as client,
    ):
        yield client, url


async def add_events(connection, count, problem="synthetic"):
    data = Rejection(telegram_id=1, source="import", problem=problem)
    await emit(connection, [NewEvent("telegram.rejected", 1, data)] * count)


async def other_connections(connection):
    return await connection.fetchval(
        "SELECT count(*) - 1 FROM pg_stat_activity "
        "WHERE datname = current_database() AND backend_type = 'client backend'"
    )


async def cut_other_connections(connection):
    await connection.execute(
        "SELECT pg_terminate_backend(pid) FROM pg_stat_activity "
        "WHERE datname = current_database() AND pid <> pg_backend_pid()"
    )
