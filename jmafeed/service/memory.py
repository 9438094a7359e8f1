"""Keeping a long-lived process small, and free of long pauses."""

import asyncio
import ctypes
import gc
import sys

TRIM_INTERVAL_S = 2
_M_ARENA_MAX = -8
_LIBC = ctypes.CDLL(None)


def limit_malloc_arenas() -> None:
    """Make threads share one heap, or each keeps one as large as its largest telegram."""
    if hasattr(_LIBC, "malloc_trim"):  # another C library gives the option another meaning
        _LIBC.mallopt(_M_ARENA_MAX, 1)


def freeze_gc() -> None:
    """Exempt what exists from collection, or each full one walks every module again."""
    gc.collect()
    gc.freeze()


def switch_threads_often() -> None:
    """While a thread parses, the loop waits for the interpreter at each step: by default 5 ms."""
    sys.setswitchinterval(0.0002)


async def trim_heap_periodically() -> None:
    """Give memory back after a burst, which glibc does not do unasked."""
    while True:
        await asyncio.sleep(TRIM_INTERVAL_S)
        if hasattr(_LIBC, "malloc_trim"):
            _LIBC.malloc_trim(0)
