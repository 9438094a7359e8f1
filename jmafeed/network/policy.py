"""What every HTTP request obeys, a source's or a webhook's: proxies, redirects and Retry-After."""

import os
from datetime import UTC
from email.utils import parsedate_to_datetime
from importlib.metadata import version
from typing import Any
from urllib.request import getproxies, proxy_bypass

import aiohttp
from yarl import URL

from jmafeed.domain.vocabulary import utc_now
from jmafeed.errors import JmafeedError

USER_AGENT = f"jmafeed/{version('jmafeed')} (earthquake catalog; aiohttp/{aiohttp.__version__})"
# One mistaken header must not silence a source for a day.
LONGEST_RETRY_AFTER_S = 3600
# What a request can raise. Pass each to `describe_error`, and never log its own message.
NETWORK_ERRORS = (aiohttp.ClientError, OSError, ValueError)


class RequestError(JmafeedError):
    """No usable reply. The message never holds a URL's query, where tickets travel."""

    def __init__(
        self, message: str, status: int | None = None, retry_after_s: float = 0, body: bytes = b""
    ) -> None:
        super().__init__(message)
        self.status = status
        self.retry_after_s = retry_after_s
        self.body = body


def open_session(total_s: float, silence_s: float | None = None) -> aiohttp.ClientSession:
    """A session that keeps no cookies, and gives a request up after `total_s` or `silence_s`."""
    tracing = aiohttp.TraceConfig()
    tracing.on_request_redirect.append(_refuse_redirect)
    return aiohttp.ClientSession(
        timeout=aiohttp.ClientTimeout(total=total_s, connect=silence_s, sock_read=silence_s),
        headers={"User-Agent": USER_AGENT},
        cookie_jar=aiohttp.DummyCookieJar(),
        trace_configs=[tracing],
    )


def request_options(url: URL) -> dict[str, Any]:
    """The keywords for each request: the environment's proxy, and no automatic redirect."""
    return {"allow_redirects": False, "proxy": proxy_for(url)}


def retry_after_s(header: str) -> float:
    """The pause that Retry-After asks for, as seconds or a date. A date with no zone is UTC."""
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


def describe_error(error: Exception) -> str:
    """Name a network fault. Most of aiohttp's own messages quote the URL, secrets and all."""
    match error:
        case TimeoutError():
            return "no answer in time"
        case aiohttp.ClientProxyConnectionError():
            return "cannot connect to the proxy"
        case aiohttp.ClientHttpProxyError():
            return f"the proxy answered {error.status}"
        case aiohttp.ClientConnectorCertificateError():
            return f"its certificate is not trusted: {error.certificate_error}"
        case aiohttp.ClientSSLError():
            return "the TLS handshake failed"
        case aiohttp.ClientConnectorDNSError():
            return "its host name was not found"
        case aiohttp.ClientResponseError():
            return f"HTTP {error.status} ({type(error).__name__})"
        case aiohttp.ClientPayloadError():
            return "the reply was cut off"
        case OSError(errno=int(number)):
            return f"the connection failed ({os.strerror(number)})"
        case _:
            return f"the connection failed ({type(error).__name__})"


async def _refuse_redirect(*_: object) -> None:
    """`ws_connect` follows a redirect to anywhere, and has no option to stop it."""
    raise RequestError("the socket was redirected, which is not followed")
