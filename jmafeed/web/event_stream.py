"""The event log as Server-Sent Events."""

import asyncio
import json
import re
from collections.abc import AsyncIterator, Callable
from contextlib import suppress
from functools import lru_cache, partial

from aiohttp import web

from jmafeed.database.connections import DatabaseUnavailable
from jmafeed.domain.printable import escape_controls
from jmafeed.events.tail import KEPT, EncodedEvent, Tail
from jmafeed.web.context import CONTEXT
from jmafeed.web.metrics import SSE_CLIENTS
from jmafeed.web.sending import send

# Proxies drop a connection that has been silent for 30 to 60 s.
KEEP_ALIVE_S = 15
OPEN_S = 10

_TAIL = web.AppKey("tail", Tail)
_HEADERS = {
    "Content-Type": "text/event-stream; charset=utf-8",
    "Cache-Control": "no-store",
    "X-Accel-Buffering": "no",  # nginx would hold events back
}
_RETRY = b"retry: 2000\n"


def add_to(app: web.Application) -> None:
    app.cleanup_ctx.append(_tail)
    app.router.add_get("/events", partial(_stream, _message), allow_head=False)
    app.router.add_get("/page/events", partial(_stream, _brief_message), allow_head=False)


async def _tail(app: web.Application) -> AsyncIterator[None]:
    app[_TAIL] = Tail(app[CONTEXT].database)
    yield
    await app[_TAIL].close()


async def _stream(
    encode: Callable[[EncodedEvent], bytes], request: web.Request
) -> web.StreamResponse:
    tail, asked = request.app[_TAIL], _position(request)
    try:
        async with asyncio.timeout(OPEN_S):
            reader = await tail.open(asked)
    except (DatabaseUnavailable, TimeoutError):
        # EventSource gives up for good on an error status, but comes back after an empty stream.
        return web.Response(body=_RETRY + b": the database is away\n\n", headers=_HEADERS)
    response = web.StreamResponse(headers=_HEADERS)
    with SSE_CLIENTS.track_inprogress(), suppress(ConnectionError):
        await response.prepare(request)
        await send(request, response, _RETRY + _bare_id(asked, reader.after) + b"\n")
        while True:
            before = reader.after
            entries = await tail.read(reader, KEEP_ALIVE_S)
            idle = (_bare_id(before, reader.after) or b":\n") + b"\n"
            await send(request, response, b"".join(map(encode, entries)) or idle)
    return response


def _bare_id(known: int | None, after: int) -> bytes:
    """It is no event, but tells a client where to resume: at the start, and after a rewind."""
    return b"" if after == known else b"id: %d\n" % after


def _position(request: web.Request) -> int | None:
    """The header comes first: a browser that reconnects sends it with the URL that it began at."""
    given = request.headers.get("Last-Event-ID") or request.query.get("after")
    if given is None:
        return None
    if not re.fullmatch(r"[0-9]{1,19}", given):
        raise web.HTTPBadRequest(text="Last-Event-ID and after take the seq of an event, or 0\n")
    return int(given)


@lru_cache(KEPT)
def _message(entry: EncodedEvent) -> bytes:
    data = escape_controls(entry.json.decode()).encode()  # it is often read with curl
    return b"id: %d\nevent: %b\ndata: %b\n\n" % (entry.seq, entry.type.encode(), data)


@lru_cache(KEPT)
def _brief_message(entry: EncodedEvent) -> bytes:
    """For the page, which reads stations and areas itself, and only of the earthquake it shows."""
    event = json.loads(entry.json)
    data = {name: value for name, value in event["data"].items() if not isinstance(value, list)}
    brief = json.dumps({"seq": entry.seq, "type": entry.type, "data": data}, ensure_ascii=False)
    return b"id: %d\ndata: %b\n\n" % (entry.seq, brief.encode())
