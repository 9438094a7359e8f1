"""The JSON that the page reads: the daemon's status and the catalog."""

import asyncio
import json
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager, suppress

from aiohttp import web

from jmafeed.catalog.log import last_seq
from jmafeed.database.connections import Connection, DatabaseUnavailable
from jmafeed.domain.selection import Selection, SelectionError, select
from jmafeed.domain.vocabulary import utc_now
from jmafeed.web.context import CONTEXT
from jmafeed.web.page import queries

routes = web.RouteTableDef()

# The sources' health matters most when the database is in trouble, so it does not wait for long.
STATUS_PATIENCE_S = 3


@routes.get("/page/status")
async def status(request: web.Request) -> web.Response:
    """`seq` is where the event log ends, or null while the database is away."""
    context, seq = request.app[CONTEXT], None
    daemon = await context.daemon.status()
    if not daemon.database_problem:
        with suppress(DatabaseUnavailable, TimeoutError):
            async with asyncio.timeout(STATUS_PATIENCE_S), context.database.reader() as connection:
                seq = await last_seq(connection)
    return _json(json.dumps(daemon.model_dump(mode="json", exclude={"pid", "url"}) | {"seq": seq}))


@routes.get("/page/earthquakes")
async def earthquakes(request: web.Request) -> web.Response:
    selection = _selection(request, "starttime", "minmagnitude", "min_intensity")
    async with _reader(request) as connection:
        return _json(await queries.newest_earthquakes(connection, selection))


@routes.get("/page/earthquake")
async def earthquake(request: web.Request) -> web.Response:
    eventid = _selection(request, "eventid").eventid
    async with _reader(request) as connection:
        found = eventid and await queries.one_earthquake(connection, eventid)
    if not found:
        raise web.HTTPNotFound(text="the catalog has no earthquake with this id or EventID")
    return _json(found)


@routes.get("/page/telegrams")
async def telegrams(request: web.Request) -> web.Response:
    async with _reader(request) as connection:
        return _json(await queries.latest_telegrams(connection))


@routes.get("/page/experiment")
async def experiment(request: web.Request) -> web.Response:
    async with _reader(request) as connection:
        return _json(await queries.experiment(connection, utc_now()))


def _selection(request: web.Request, *names: str) -> Selection:
    try:
        return select(**{name: request.query.get(name) or None for name in names})
    except SelectionError as error:
        raise web.HTTPBadRequest(text=str(error)) from None


@asynccontextmanager
async def _reader(request: web.Request) -> AsyncIterator[Connection]:
    try:
        async with request.app[CONTEXT].database.reader() as connection:
            yield connection
    except DatabaseUnavailable:
        raise web.HTTPServiceUnavailable(text="the database is away") from None


def _json(text: str) -> web.Response:
    return web.json_response(text=text)
