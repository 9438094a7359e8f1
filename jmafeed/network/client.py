"""HTTP as every source speaks it: bounded in time and size, and never led to another host."""

from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass
from http import HTTPStatus
from typing import Any, Self

import aiohttp
from prometheus_client import Counter
from yarl import URL

from jmafeed.network.policy import (
    NETWORK_ERRORS,
    RequestError,
    describe_error,
    open_session,
    request_options,
    retry_after_s,
)
from jmafeed.network.urls import resolve

DOWNLOADED = Counter(
    "jmafeed_source_downloaded_bytes_total",
    "Bytes that a source received, counted after HTTP decompression.",
    ["source"],
)
REQUEST_FAILURES = Counter(
    "jmafeed_source_request_failures_total",
    "HTTP requests that got no complete answer, or an error status.",
    ["source"],
)

MAX_REDIRECTS = 5
REDIRECTS = (301, 302, 303, 307, 308)
# A whole reply may take this many times the allowed silence: a trickle has to end too.
SILENCES_PER_REPLY = 12


@dataclass(frozen=True, slots=True)
class Reply:
    status: int
    headers: Mapping[str, str]
    body: bytes


class Client:
    """One source's HTTP session."""

    def __init__(self, source: str, session: aiohttp.ClientSession) -> None:
        self.session = session
        self.received_bytes = 0
        self._downloaded = DOWNLOADED.labels(source)
        self._failures = REQUEST_FAILURES.labels(source)

    @classmethod
    @asynccontextmanager
    async def open(cls, source: str, silence_s: float = 30) -> AsyncIterator[Self]:
        async with open_session(silence_s * SILENCES_PER_REPLY, silence_s) as session:
            yield cls(source, session)

    async def request(
        self, method: str, url: str, *, max_bytes: int, missing_ok: bool = False, **options: Any
    ) -> Reply:
        """Return a whole reply of 2xx, 304 or, if `missing_ok`, 404; or raise `RequestError`."""
        try:
            with self._failures.count_exceptions():
                reply = await self._follow(method, URL(url), max_bytes, options)
                if reply.status < 300 or reply.status == HTTPStatus.NOT_MODIFIED:
                    return reply
                if missing_ok and reply.status == HTTPStatus.NOT_FOUND:
                    return reply
                wait_s = retry_after_s(reply.headers.get("Retry-After", ""))
                raise RequestError(f"HTTP {reply.status}", reply.status, wait_s, reply.body)
        except NETWORK_ERRORS as error:
            raise RequestError(describe_error(error)) from None

    async def _follow(self, method: str, url: URL, limit: int, options: dict[str, Any]) -> Reply:
        options = request_options(url) | options
        for _ in range(MAX_REDIRECTS + 1):
            async with self.session.request(method, url, **options) as reply:
                body = await self._read(reply, limit)
            if reply.status not in REDIRECTS or "Location" not in reply.headers:
                return Reply(reply.status, reply.headers, body)
            target = resolve(reply.headers["Location"], url)
            if target is None:
                raise RequestError("redirected to another origin, which is not followed")
            url = target
        raise RequestError("too many redirects")

    async def _read(self, reply: aiohttp.ClientResponse, limit: int) -> bytes:
        body = bytearray()
        async for chunk in reply.content.iter_any():
            self.received_bytes += len(chunk)
            self._downloaded.inc(len(chunk))
            body += chunk
            if len(body) > limit:
                raise RequestError(f"the reply is larger than {limit:,} bytes")
        return bytes(body)
