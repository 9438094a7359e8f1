"""Sending a reply piece by piece."""

import asyncio

from aiohttp import web

# A client that takes none of a piece for this long is gone, and must not keep what it holds.
STALL_S = 60


async def send(request: web.Request, response: web.StreamResponse, piece: bytes) -> None:
    """Waits while the client is behind. Raises `ConnectionError` once it has left or stalled."""
    try:
        async with asyncio.timeout(STALL_S):
            await response.write(piece)
    except TimeoutError:
        break_off(request)
        raise ConnectionResetError("the client stopped reading") from None


def break_off(request: web.Request) -> None:
    """End a reply so that the client cannot take it for complete."""
    if request.transport:
        request.transport.abort()
