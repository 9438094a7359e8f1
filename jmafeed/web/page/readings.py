"""The JSON that the page reads: the daemon's status and the catalog.

Every open tab asks the same at the same moment, so each answer is read and compressed once for all.
"""

import asyncio
import gzip
import json
import re
from collections.abc import Awaitable, Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from aiohttp import web

from jmafeed.catalog.log import last_seq
from jmafeed.catalog.query.layers import layers_as_json
from jmafeed.database.connections import Connection, Database, DatabaseUnavailable
from jmafeed.database.timeouts import QueryTimedOut, statement_timeouts
from jmafeed.domain.printable import printable
from jmafeed.domain.selection import Selection, SelectionError, select
from jmafeed.domain.vocabulary import utc_now
from jmafeed.web.context import CONTEXT
from jmafeed.web.lanes import PRECEDENCE, Lane, Precedence
from jmafeed.web.page import queries
from jmafeed.web.sending import send
from jmafeed.web.sharing import SharedWork

# The sources' health matters most when the database is in trouble, so it does not wait for long.
STATUS_PATIENCE_S = 3
PATIENCE_S = 10
# A slow client holds no more than this of an answer for itself.
PIECE_BYTES = 2**16
MAX_PLACE_CHARACTERS = 100

_Query = Callable[[Connection], Awaitable[str | None]]


class _Answer(NamedTuple):
    plain: bytes
    gzipped: bytes


def add_to(app: web.Application) -> None:
    readings = _Readings(app[CONTEXT].database, app[PRECEDENCE])
    app.router.add_get("/page/status", readings.status)
    app.router.add_get("/page/earthquakes", readings.earthquakes, allow_head=False)
    app.router.add_get("/page/earthquake", readings.earthquake, allow_head=False)
    app.router.add_get("/page/names", readings.names, allow_head=False)
    app.router.add_get("/page/telegrams", readings.telegrams, allow_head=False)
    app.router.add_get("/page/experiment", readings.experiment, allow_head=False)
    app.router.add_get("/page/layers", readings.layers, allow_head=False)


class _Readings:
    def __init__(self, database: Database, precedence: Precedence) -> None:
        self._precedence = precedence
        self._lane = Lane(database.reader, places=2, queue_s=PATIENCE_S, deadline_s=PATIENCE_S)
        self._status_lane = Lane(
            database.reader, places=1, queue_s=PATIENCE_S, deadline_s=PATIENCE_S
        )
        self._search_lane = Lane(
            database.reader, places=1, queue_s=PATIENCE_S, deadline_s=PATIENCE_S
        )
        self._answers = SharedWork[_Answer | None]()
        self._last_seq = SharedWork[int]()

    async def status(self, request: web.Request) -> web.Response:
        """`seq` is where the event log ends, or null while the database is away."""
        daemon, seq = await request.app[CONTEXT].daemon.status(), None
        if not daemon.database_problem:
            with suppress(DatabaseUnavailable, TimeoutError):
                async with asyncio.timeout(STATUS_PATIENCE_S):
                    seq = await self._last_seq.result(None, self._read_last_seq)
        told = daemon.model_dump(mode="json", exclude={"pid", "url"}) | {"seq": seq}
        return web.json_response(text=json.dumps(told))

    async def earthquakes(self, request: web.Request) -> web.StreamResponse:
        selection = _selection(request, "starttime", "endtime", "minmagnitude", "min_intensity")
        place = printable(request.query.get("place", ""))
        if len(place) > MAX_PLACE_CHARACTERS:
            raise web.HTTPBadRequest(text=f"a place has {MAX_PLACE_CHARACTERS} characters at most")
        query = partial(queries.newest_earthquakes, selection=selection, place=place)
        return await self._answer(request, query, is_search=queries.is_search(selection, place))

    async def names(self, request: web.Request) -> web.StreamResponse:
        return await self._answer(request, queries.place_names)

    async def earthquake(self, request: web.Request) -> web.StreamResponse:
        """`have` and `serial` are those of the last answer, if the page still holds it."""
        eventid = _selection(request, "eventid").eventid or ""
        serial = request.query.get("serial", "0")
        if not re.fullmatch(r"[0-9]{1,9}", serial):
            raise web.HTTPBadRequest(text="serial takes that of a VXSE47")
        held = queries.Held(request.query.get("have", "").split("."), int(serial))
        return await self._answer(request, lambda c: queries.one_earthquake(c, eventid, held))

    async def telegrams(self, request: web.Request) -> web.StreamResponse:
        return await self._answer(request, queries.latest_telegrams)

    async def experiment(self, request: web.Request) -> web.StreamResponse:
        return await self._answer(request, lambda c: queries.experiment(c, utc_now()))

    async def layers(self, request: web.Request) -> web.StreamResponse:
        return await self._answer(request, layers_as_json)

    async def _answer(
        self, request: web.Request, query: _Query, *, is_search: bool = False
    ) -> web.StreamResponse:
        read = partial(self._search if is_search else self._read, query)
        try:
            async with asyncio.timeout(PATIENCE_S):
                answer = await self._answers.result(request.path_qs, read)
        except QueryTimedOut:
            advice = "the search took too long: give a first and last day closer together"
            raise web.HTTPUnprocessableEntity(text=advice) from None
        except (DatabaseUnavailable, TimeoutError):
            raise web.HTTPServiceUnavailable(text="the database is away, or busy") from None
        if answer is None:
            raise web.HTTPNotFound(text="the catalog has no earthquake with this id or EventID")
        return await _send(request, answer)

    async def _read(self, query: _Query) -> _Answer | None:
        async with self._lane.connection() as connection:
            with self._precedence.reading():
                text = await query(connection)
        return _compressed(text)

    async def _search(self, query: _Query) -> _Answer | None:
        """Searches wait only for each other, and nothing gives way to them."""
        async with self._search_lane.connection() as connection:
            with statement_timeouts():
                text = await query(connection)
        return _compressed(text)

    async def _read_last_seq(self) -> int:
        async with self._status_lane.connection() as connection:
            return await last_seq(connection)


def _compressed(text: str | None) -> _Answer | None:
    if text is None:
        return None
    plain = text.encode()
    return _Answer(plain, gzip.compress(plain, 3))


def _selection(request: web.Request, *names: str) -> Selection:
    try:
        return select(**{name: request.query.get(name) or None for name in names})
    except SelectionError as error:
        raise web.HTTPBadRequest(text=str(error)) from None


async def _send(request: web.Request, answer: _Answer) -> web.StreamResponse:
    headers = {"Content-Type": "application/json; charset=utf-8", "Vary": "Accept-Encoding"}
    body = answer.plain
    if "gzip" in request.headers.get("Accept-Encoding", ""):
        body, headers["Content-Encoding"] = answer.gzipped, "gzip"
    response = web.StreamResponse(headers=headers)
    response.content_length = len(body)
    with suppress(ConnectionError):
        await response.prepare(request)
        for start in range(0, len(body), PIECE_BYTES):
            await send(request, response, body[start : start + PIECE_BYTES])
    return response
