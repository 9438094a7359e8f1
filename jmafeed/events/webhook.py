"""Webhooks, signed as Standard Webhooks describes."""

import base64
import hmac
import math
import os
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager, suppress
from email.utils import parsedate_to_datetime
from http import HTTPStatus

import aiohttp

from jmafeed.catalog.event_types import Event
from jmafeed.events.consumer import CONTENT_TYPE, SEND_TIMEOUT_S, DeliveryFailed, Send
from jmafeed.events.settings import WebhookSettings, signing_keys

LONGEST_RETRY_AFTER_S = 3600


@asynccontextmanager
async def webhook(settings: WebhookSettings) -> AsyncIterator[Send]:
    url, keys = settings.url.get_secret_value(), signing_keys(settings.secret)

    async def send(event: Event) -> None:
        body = event.model_dump_json().encode()
        headers = _signed_headers(keys, event.id, int(time.time()), body)
        try:
            async with session.post(
                url, data=body, headers=headers, allow_redirects=False
            ) as reply:
                _check(reply)
        except (aiohttp.ClientError, OSError, ValueError) as error:
            raise DeliveryFailed(_cause(error)) from None

    async with aiohttp.ClientSession(
        headers={"Content-Type": CONTENT_TYPE, "User-Agent": "jmafeed"},
        timeout=aiohttp.ClientTimeout(total=SEND_TIMEOUT_S),
        cookie_jar=aiohttp.DummyCookieJar(),
    ) as session:
        yield send


def _signed_headers(keys: Sequence[bytes], id: str, timestamp: int, body: bytes) -> dict[str, str]:
    content = f"{id}.{timestamp}.".encode() + body
    digests = (base64.b64encode(hmac.digest(key, content, "sha256")).decode() for key in keys)
    return {
        "webhook-id": id,
        "webhook-timestamp": str(timestamp),
        "webhook-signature": " ".join(f"v1,{digest}" for digest in digests),
    }


def _check(reply: aiohttp.ClientResponse) -> None:
    if reply.status == HTTPStatus.GONE:
        raise DeliveryFailed("it answered 410, so it is off until jmafeed restarts", math.inf)
    if not 200 <= reply.status < 300:
        wait_s = _retry_after_s(reply.headers.get("Retry-After", ""))
        raise DeliveryFailed(f"it answered {reply.status}", min(wait_s, LONGEST_RETRY_AFTER_S))


def _retry_after_s(header: str) -> float:
    if header.isdecimal():
        return float(header)
    with suppress(ValueError, OverflowError):
        return parsedate_to_datetime(header).timestamp() - time.time()
    return 0


def _cause(error: Exception) -> str:
    """Not aiohttp's own message, which can quote the URL."""
    if isinstance(error, TimeoutError):
        return f"no answer in {SEND_TIMEOUT_S} s"
    if isinstance(error, aiohttp.ClientConnectorCertificateError):
        return f"its certificate is not trusted: {error.certificate_error}"
    if isinstance(error, aiohttp.ClientSSLError):
        return "the TLS handshake failed"
    if isinstance(error, aiohttp.ClientConnectorDNSError):
        return "its host name was not found"
    if isinstance(error, OSError) and error.errno:
        return os.strerror(error.errno)
    return f"the request failed ({type(error).__name__})"
