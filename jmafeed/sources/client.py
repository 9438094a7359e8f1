"""HTTP as every source speaks it: bounded in time and size, and never led to another host."""

from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass
from datetime import UTC
from email.utils import parsedate_to_datetime
from http import HTTPStatus
from importlib.metadata import version
from typing import Any, Self
from urllib.request import getproxies, proxy_bypass

import aiohttp
from prometheus_client import Counter
from yarl import URL

from jmafeed.errors import JmafeedError
from jmafeed.vocabulary import utc_now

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

USER_AGENT = f"jmafeed/{version('jmafeed')} (earthquake catalog; aiohttp/{aiohttp.__version__})"
MAX_REDIRECTS = 5
REDIRECTS = (301, 302, 303, 307, 308)
# One mistaken header must not silence a source for a day.
LONGEST_RETRY_AFTER_S = 3600
# A whole reply may take this many times the allowed silence: a trickle has to end too.
SILENCES_PER_REPLY = 12


class RequestError(JmafeedError):
    """No usable reply. The message never holds a URL's query, where tickets travel."""

    def __init__(
        self, message: str, status: int | None = None, retry_after_s: float = 0, body: bytes = b""
    ) -> None:
        super().__init__(message)
        self.status = status
        self.retry_after_s = retry_after_s
        self.body = body


@dataclass(frozen=True, slots=True)
class Reply:
    status: int
    headers: Mapping[str, str]
    body: bytes


def same_origin(one: URL, other: URL) -> bool:
    return all(
        getattr(one, part) == getattr(other, part)
        for part in ("scheme", "raw_host", "port", "raw_user", "raw_password")
    )


def retry_after_s(header: str) -> float:
    """Read Retry-After, which is either seconds or a date."""
    try:
        if header.strip().isdecimal():
            seconds = float(header)
        else:
            date = parsedate_to_datetime(header)
            seconds = (date.replace(tzinfo=date.tzinfo or UTC) - utc_now()).total_seconds()
    except (ValueError, OverflowError):
        return 0
    return min(max(seconds, 0), LONGEST_RETRY_AFTER_S)


def proxy_for(url: URL) -> str | None:
    """The proxy that the environment names for a URL.

    aiohttp's `trust_env` would leave WebSockets out of https_proxy, and send ~/.netrc's passwords.
    """
    proxy = getproxies().get("https" if url.scheme in ("https", "wss") else "http")
    if not proxy or proxy_bypass(f"{url.host}:{url.port}"):
        return None
    return proxy if "://" in proxy else f"http://{proxy}"


def describe(error: Exception) -> str:
    """Name a network fault. Most of aiohttp's own messages quote the URL, secrets and all."""
    match error:
        case TimeoutError():
            return "no answer in time"
        case aiohttp.ClientConnectorError():
            return str(error)
        case aiohttp.ClientResponseError():
            return f"HTTP {error.status} ({type(error).__name__})"
        case aiohttp.ClientPayloadError():
            return "the reply was cut off"
        case _:
            return f"the connection failed ({type(error).__name__})"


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
        timeout = aiohttp.ClientTimeout(
            total=silence_s * SILENCES_PER_REPLY, connect=silence_s, sock_read=silence_s
        )
        async with aiohttp.ClientSession(
            timeout=timeout,
            headers={"User-Agent": USER_AGENT},
            cookie_jar=aiohttp.DummyCookieJar(),
        ) as session:
            yield cls(source, session)

    async def request(self, method: str, url: str, *, max_bytes: int, **options: Any) -> Reply:
        """Return a 2xx or 304 reply, whole, or raise `RequestError`."""
        try:
            with self._failures.count_exceptions():
                return await self._follow(method, URL(url), max_bytes, options)
        except (aiohttp.ClientError, OSError, ValueError) as error:
            raise RequestError(describe(error)) from None

    async def _follow(self, method: str, url: URL, limit: int, options: dict[str, Any]) -> Reply:
        options = {"allow_redirects": False, "proxy": proxy_for(url)} | options
        for _ in range(MAX_REDIRECTS + 1):
            async with self.session.request(method, url, **options) as reply:
                body = await self._read(reply, limit)
            if reply.status in REDIRECTS and "Location" in reply.headers:
                target = url.join(URL(reply.headers["Location"]))
                if not same_origin(url, target):
                    place = f"{target.scheme}://{target.raw_host}:{target.port}"
                    raise RequestError(f"redirected to another origin, {place!r}")
                url = target
            elif reply.status < 300 or reply.status == HTTPStatus.NOT_MODIFIED:
                return Reply(reply.status, reply.headers, body)
            else:
                wait_s = retry_after_s(reply.headers.get("Retry-After", ""))
                raise RequestError(f"HTTP {reply.status}", reply.status, wait_s, body)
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
