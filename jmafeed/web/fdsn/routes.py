"""FDSN's event service, version 1.2."""

import asyncio
from collections.abc import AsyncIterator, Awaitable, Callable, Iterable
from functools import partial
from http import HTTPStatus
from xml.sax.saxutils import escape

from aiohttp import web

from jmafeed.catalog.query.agencies import agencies
from jmafeed.catalog.query.extract import Extract, Rows, snapshot, source_names
from jmafeed.database.connections import Connection, Database, DatabaseUnavailable
from jmafeed.domain.agencies import JMA
from jmafeed.domain.selection import SelectionError
from jmafeed.domain.vocabulary import utc_now
from jmafeed.export.format import ExportFormat, credit, encode, utc_text
from jmafeed.web.context import CONTEXT
from jmafeed.web.fdsn.query import PARAMETERS, ROOT, read_query, wadl
from jmafeed.web.lanes import PRECEDENCE, Lane, LaneFull
from jmafeed.web.metrics import FDSN_QUERIES
from jmafeed.web.sending import break_off, send

VERSION = "1.2.0"
LONGEST_URL = 2000  # the standard's
# Writing this many takes about a millisecond, after which another reader gets its turn.
BATCH = 50
# Up to this many are read whole, so that their connection is free before the client is waited for.
SMALL_REPLY = 500
# At once. A quick query borrows from the pool. Slow ones, such as those that sort the whole
# catalog, and downloads queue apart from it, and have connections of their own.
QUICK_QUERIES, SLOW_QUERIES, DOWNLOADS = 2, 2, 4
QUEUE_S = 30
QUICK_DEADLINE_S, SLOW_DEADLINE_S, DOWNLOAD_DEADLINE_S = 10, 60, 3600

_AWAY = "The database is away, or took too long. Try again later."


class _Refusal(Exception):
    def __init__(self, status: int, detail: str) -> None:
        self.status, self.detail = status, detail


def add_to(app: web.Application, max_earthquakes: int) -> None:
    service = _Service(app[CONTEXT].database, max_earthquakes)
    app.router.add_get(ROOT + "query", service.query, allow_head=False)
    app.router.add_get(ROOT + "catalogs", service.catalogs)
    app.router.add_get(ROOT + "contributors", service.contributors)
    for path, body, media_type in (
        (ROOT, _usage().encode(), "text/plain"),
        (ROOT.removesuffix("/"), _usage().encode(), "text/plain"),
        (ROOT + "version", VERSION.encode(), "text/plain"),
        (ROOT + "application.wadl", wadl(), "application/xml"),
    ):
        app.router.add_get(path, partial(_fixed, body, media_type))


async def _fixed(body: bytes, media_type: str, _: web.Request) -> web.Response:
    return web.Response(body=body, content_type=media_type)


class _Service:
    def __init__(self, database: Database, max_earthquakes: int) -> None:
        self._most = max_earthquakes
        lane = partial(Lane, queue_s=QUEUE_S)
        self._quick = lane(database.reader, places=QUICK_QUERIES, deadline_s=QUICK_DEADLINE_S)
        self._slow = lane(database.connection, places=SLOW_QUERIES, deadline_s=SLOW_DEADLINE_S)
        self._downloads = lane(
            database.connection, places=DOWNLOADS, deadline_s=DOWNLOAD_DEADLINE_S
        )

    async def catalogs(self, request: web.Request) -> web.Response:
        async def with_jma(connection: Connection) -> list[str]:
            return list(dict.fromkeys([JMA, *await agencies(connection)]))

        return await self._names(request, "Catalog", with_jma)

    async def contributors(self, request: web.Request) -> web.Response:
        return await self._names(request, "Contributor", source_names)

    async def _names(
        self, request: web.Request, element: str, load: Callable[[Connection], Awaitable[list[str]]]
    ) -> web.Response:
        try:
            async with self._quick.connection() as connection:
                names = await load(connection)
        except DatabaseUnavailable:
            return _error(request, 503, _AWAY)
        return web.Response(body=_listing(element, names), content_type="application/xml")

    async def query(self, request: web.Request) -> web.StreamResponse:
        try:
            response = await self._answer(request)
        except SelectionError as error:
            response = _error(request, 400, str(error))
        except LaneFull:
            response = _error(request, 503, "Too many queries are running. Try again later.")
        except DatabaseUnavailable:
            response = _error(request, 503, _AWAY)
        except _Refusal as refusal:
            response = _error(request, refusal.status, refusal.detail)
        FDSN_QUERIES.labels(response.status).inc()
        return response

    async def _answer(self, request: web.Request) -> web.StreamResponse:
        if len(request.raw_path) > LONGEST_URL:
            raise _Refusal(414, f"The URL may have {LONGEST_URL} characters.")
        extract, format, no_data_status = read_query(request.query.items())
        small = min(SMALL_REPLY, self._most)
        rows = await self._first(extract, small + 1) if extract else []
        if extract and len(rows) > small:
            del rows
            return await self._download(request, extract, format)
        if rows:
            return await _stream(request, format, _in_batches(rows))
        if no_data_status == HTTPStatus.NO_CONTENT:
            return web.Response(status=no_data_status)
        raise _Refusal(no_data_status, "No earthquake matches.")

    async def _first(self, extract: Extract, most: int) -> Rows:
        async with self._quick.connection() as connection, snapshot(connection):
            rows = await extract.first_if_quick(connection, most)
        if rows is not None:
            return rows
        async with self._slow.connection() as connection, snapshot(connection):
            return await extract.first(connection, most)

    async def _download(
        self, request: web.Request, extract: Extract, format: ExportFormat
    ) -> web.StreamResponse:
        async with self._downloads.connection() as connection, snapshot(connection):
            if await extract.count(connection, self._most + 1) > self._most:
                raise _Refusal(
                    413,
                    f"More than {self._most:,} earthquakes match. Narrow the query, "
                    "page with limit and offset, or use jmafeed export.",
                )
            batches = _giving_way(request, extract.batches(connection, BATCH))
            return await _stream(request, format, batches)


async def _giving_way(request: web.Request, batches: AsyncIterator[Rows]) -> AsyncIterator[Rows]:
    async for rows in batches:
        await request.app[PRECEDENCE].give_way()
        yield rows


async def _in_batches(rows: Rows) -> AsyncIterator[Rows]:
    for start in range(0, len(rows), BATCH):
        yield rows[start : start + BATCH]
        await asyncio.sleep(0)


async def _stream(
    request: web.Request, format: ExportFormat, batches: AsyncIterator[Rows]
) -> web.StreamResponse:
    response = web.StreamResponse(headers={"Content-Type": format.media_type})
    try:
        await response.prepare(request)
        async for piece in encode(format, batches):
            await send(request, response, piece)
    except Exception as error:
        # The status has gone out, so an error message now would be read as data.
        break_off(request)
        if not isinstance(error, ConnectionError):
            raise
    return response


def _error(request: web.Request, status: int, detail: str) -> web.Response:
    """In the layout that the standard prescribes."""
    text = (
        f"Error {status}: {HTTPStatus(status).phrase}\n\n{detail}\n\n"
        f"Usage details are available from {ROOT}\n\n"
        f"Request:\n{request.raw_path[:LONGEST_URL]}\n\n"
        f"Request Submitted:\n{utc_text(utc_now())}\n\n"
        f"Service version:\n{VERSION}\n"
    )
    return web.Response(
        status=status,
        body=text.encode(errors="replace"),
        content_type="text/plain",
        charset="utf-8",
        headers={"X-Content-Type-Options": "nosniff"},
    )


def _listing(name: str, values: Iterable[str]) -> bytes:
    items = "".join(f"<{name}>{escape(value)}</{name}>" for value in values)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n<{name}s>{items}</{name}s>\n'.encode()


def _usage() -> str:
    lines = (
        f"{name:<22}{each.meaning}" + (f" ({', '.join(each.options)})" if each.options else "")
        for name, each in PARAMETERS.items()
    )
    return (
        f"FDSN event service {VERSION}\n{credit()}\nEach origin names its agency.\n\n"
        "Methods: query, catalogs, contributors, version, application.wadl\n"
        "Example: query?starttime=2024-01-01&minmagnitude=5&format=text\n\n"
        + "".join(f"{line}\n" for line in lines)
    )
