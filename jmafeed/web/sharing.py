"""Doing a piece of work once for all who ask for it at about the same time."""

import asyncio
import time
from collections.abc import Awaitable, Callable, Hashable
from typing import Generic, TypeVar

T = TypeVar("T")

# After a run, the same work rests for as long as it took, within these limits.
SHORTEST_REST_S, LONGEST_REST_S = 0.1, 1


class SharedWork(Generic[T]):
    """Each caller gets the result of a run that began after its call, so none is stale."""

    def __init__(self) -> None:
        self._next: dict[Hashable, asyncio.Future[T]] = {}
        self._running: dict[Hashable, asyncio.Task[None]] = {}

    async def result(self, key: Hashable, work: Callable[[], Awaitable[T]]) -> T:
        """What `work` returns or raises. Calls with equal keys must bring equal work."""
        if key not in self._next:
            self._next[key] = asyncio.get_running_loop().create_future()
        if key not in self._running:
            self._running[key] = asyncio.create_task(self._run_while_wanted(key, work))
        return await asyncio.shield(self._next[key])

    async def _run_while_wanted(self, key: Hashable, work: Callable[[], Awaitable[T]]) -> None:
        try:
            while (outcome := self._next.pop(key, None)) is not None:
                began = time.monotonic()
                try:
                    outcome.set_result(await work())
                except Exception as error:
                    outcome.set_exception(error)
                    outcome.exception()  # or asyncio complains, if every caller has left
                took_s = time.monotonic() - began
                await asyncio.sleep(min(max(took_s, SHORTEST_REST_S), LONGEST_REST_S))
        finally:
            del self._running[key]
