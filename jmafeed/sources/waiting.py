"""Waiting for an event, for a limited time."""

import asyncio
from contextlib import suppress


async def is_set_within(event: asyncio.Event, timeout_s: float | None) -> bool:
    # Python 3.11's wait_for swallows a cancellation that comes just as the event is set.
    with suppress(TimeoutError):
        async with asyncio.timeout(timeout_s):
            await event.wait()
    return event.is_set()
