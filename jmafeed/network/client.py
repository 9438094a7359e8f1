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

from jmafeed.domain.vocabulary import utc_now
from jmafeed.errors import JmafeedError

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


def resolve(link: str, base: URL) -> URL | None:
    """Where a link leads, unless it is malformed or leaves the origin of `base`."""
    try:
        url = base.join(URL(link)).with_fragment(None)
        return url if same_origin(url, base) else None
    except (ValueError, IndexError):  # yarl raises the second for "//[]@"
        return None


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


async def _refuse_redirect(*_: object) -> None:
    """`ws_connect` follows a redirect to anywhere, and has no option to stop it."""
    raise RequestError("the socket was redirected, which is not followed")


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
        tracing = aiohttp.TraceConfig()
        tracing.on_request_redirect.append(_refuse_redirect)
        async with aiohttp.ClientSession(
            timeout=timeout,
            headers={"User-Agent": USER_AGENT},
            cookie_jar=aiohttp.DummyCookieJar(),
            trace_configs=[tracing],
        ) as session:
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
        except (aiohttp.ClientError, OSError, ValueError) as error:
            raise RequestError(describe(error)) from None

    async def _follow(self, method: str, url: URL, limit: int, options: dict[str, Any]) -> Reply:
        options = {"allow_redirects": False, "proxy": proxy_for(url)} | options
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
