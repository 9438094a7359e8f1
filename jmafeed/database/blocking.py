"""Waiting for the database from synchronous code."""

import asyncio
from collections.abc import Coroutine
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from typing import Any, TypeVar

T = TypeVar("T")


def run_blocking(coroutine: Coroutine[Any, Any, T]) -> T:
    """Like `asyncio.run`, but it also works where a loop is running, as in Jupyter."""
    if not _is_in_a_loop():
        return asyncio.run(coroutine)
    started: Future[asyncio.Task[T]] = Future()

    async def run() -> T:
        started.set_result(task := asyncio.create_task(coroutine))
        return await task

    with ThreadPoolExecutor(1) as thread:
        try:
            return thread.submit(asyncio.run, run()).result()
        except KeyboardInterrupt:
            with suppress(RuntimeError):  # the loop has just closed
                started.result().get_loop().call_soon_threadsafe(started.result().cancel)
            raise


def _is_in_a_loop() -> bool:
    try:
        asyncio.get_running_loop()
    except RuntimeError:
        return False
    return True
