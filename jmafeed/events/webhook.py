"""Webhooks, signed as Standard Webhooks describes."""

import base64
import hmac
import math
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from http import HTTPStatus

import aiohttp
from yarl import URL

from jmafeed.catalog.event_types import Event
from jmafeed.events.consumer import CONTENT_TYPE, SEND_TIMEOUT_S, DeliveryFailed, Send
from jmafeed.events.settings import WebhookSettings, signing_keys
from jmafeed.network.policy import (
    NETWORK_ERRORS,
    describe_error,
    open_session,
    request_options,
    retry_after_s,
)

# Receivers may match the agent whole, so it carries no version.
_HEADERS = {"Content-Type": CONTENT_TYPE, "User-Agent": "jmafeed"}


@asynccontextmanager
async def webhook(settings: WebhookSettings) -> AsyncIterator[Send]:
    """Yield a function that POSTs one event, and raises `DeliveryFailed` unless it gets 2xx."""
    url, keys = settings.url.get_secret_value(), signing_keys(settings.secret)

    async def send(event: Event) -> None:
        body = event.model_dump_json().encode()
        headers = _HEADERS | _signed_headers(keys, event.id, int(time.time()), body)
        try:
            async with session.post(
                url, data=body, headers=headers, **request_options(URL(url))
            ) as reply:
                _check(reply)
        except NETWORK_ERRORS as error:
            raise DeliveryFailed(describe_error(error)) from None

    async with open_session(SEND_TIMEOUT_S) as session:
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
        wait_s = retry_after_s(reply.headers.get("Retry-After", ""))
        raise DeliveryFailed(f"it answered {reply.status}", wait_s)
