"""Keeping a long-lived process small, and free of long pauses."""

import asyncio
import ctypes
import gc

TRIM_INTERVAL_S = 2
_M_ARENA_MAX = -8
_LIBC = ctypes.CDLL(None)


def share_one_heap() -> None:
    """Or each thread keeps a heap as large as the largest telegram that it ever parsed."""
    if hasattr(_LIBC, "malloc_trim"):  # another C library gives the option another meaning
        _LIBC.mallopt(_M_ARENA_MAX, 1)


def exempt_from_collection() -> None:
    """Or each full collection goes through every imported module, and holds a telegram up."""
    gc.collect()
    gc.freeze()


async def keep_trimmed() -> None:
    """Give memory back after a burst, which glibc does not do unasked."""
    while True:
        await asyncio.sleep(TRIM_INTERVAL_S)
        if hasattr(_LIBC, "malloc_trim"):
            _LIBC.malloc_trim(0)
