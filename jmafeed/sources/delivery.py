"""What every source checks and guarantees as it hands bytes over."""

import asyncio
import logging
import re
import zlib
from collections.abc import Awaitable
from typing import TypeVar

from jmafeed.files.signatures import GZIP_MAGIC
from jmafeed.telegram.bch import read_message, starts_with_bch
from jmafeed.telegram.errors import TelegramRejected
from jmafeed.telegram.reading.document import MAX_BYTES

log = logging.getLogger(__name__)

# Only a dead database together with a full disk takes this long, and a stop must end some time.
LAST_DELIVERY_S = 20

_CLOSING_TAG = re.compile(rb"</(?:[\w.-]+:)?Report\s*>")

ResultT = TypeVar("ResultT")


def is_complete_telegram(raw: bytes) -> bool:
    """Whether the bytes run to a telegram's closing tag. What they mean is the parser's affair."""
    if starts_with_bch(raw):
        try:
            raw = read_message(raw, MAX_BYTES).body
        except TelegramRejected:
            return False
    if raw.startswith(GZIP_MAGIC):
        gunzip = zlib.decompressobj(wbits=31)
        try:
            raw = gunzip.decompress(raw, MAX_BYTES)
        except zlib.error:
            return False
        if not gunzip.eof:
            return False
    # Without its zero bytes, a tag in UTF-16 reads as ASCII.
    return _CLOSING_TAG.search(raw.rstrip()[-1024:].replace(b"\0", b"")) is not None


async def shield_delivery(delivery: Awaitable[ResultT]) -> ResultT:
    """Await a delivery, and let it finish first if the caller is cancelled meanwhile."""
    task = asyncio.ensure_future(delivery)
    try:
        return await asyncio.shield(task)
    except asyncio.CancelledError:
        await finish_delivery(task)
        raise


async def finish_delivery(delivery: Awaitable[object]) -> None:
    try:
        async with asyncio.timeout(LAST_DELIVERY_S):
            await delivery
    except TimeoutError:
        log.error("stopping with telegrams in hand: neither database nor spool took them")
