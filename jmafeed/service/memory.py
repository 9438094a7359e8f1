"""Giving memory back after a burst, which glibc does not do unasked."""

import asyncio
import ctypes

TRIM_INTERVAL_S = 2
_M_ARENA_MAX = -8
_LIBC = ctypes.CDLL(None)


def share_one_heap() -> None:
    """Or each thread keeps a heap as large as the largest telegram that it ever parsed."""
    if hasattr(_LIBC, "malloc_trim"):  # another C library gives the option another meaning
        _LIBC.mallopt(_M_ARENA_MAX, 1)


async def keep_trimmed() -> None:
    while True:
        await asyncio.sleep(TRIM_INTERVAL_S)
        if hasattr(_LIBC, "malloc_trim"):
            _LIBC.malloc_trim(0)
