"""Requests to JMA, within the daily byte budget and the pauses that its server asks for."""

import asyncio
import time

from jmafeed.domain.vocabulary import JST, Clock
from jmafeed.network.client import Client, Reply
from jmafeed.network.policy import RequestError
from jmafeed.sources.atom.state import AtomState
from jmafeed.sources.state import StateFile


class ThrottledClient:
    def __init__(
        self, client: Client, state: StateFile[AtomState], budget_bytes: float, clock: Clock
    ) -> None:
        self._client = client
        self._state = state
        self._budget_bytes = budget_bytes
        self._clock = clock
        self._counted_bytes = 0
        self._paused_until = 0.0

    async def wait_for_retry_after(self) -> None:
        while (pause_s := self._paused_until - time.monotonic()) > 0:  # noqa: ASYNC110
            await asyncio.sleep(pause_s)

    async def get(self, url: str, max_bytes: int, headers: dict[str, str] | None = None) -> Reply:
        await self.wait_for_retry_after()
        if self._spent_today() >= self._budget_bytes:
            raise RequestError(
                f"today's {self._budget_bytes / 1e6:g} MB are spent: waiting for midnight JST, "
                "unless atom.daily_budget_mb is raised"
            )
        try:
            return await self._client.request("GET", url, max_bytes=max_bytes, headers=headers)
        except RequestError as error:
            self._paused_until = max(self._paused_until, time.monotonic() + error.retry_after_s)
            raise
        finally:
            self._spent_today()

    def _spent_today(self) -> int:
        """Bring the count up to date, and return it."""
        memory, today = self._state.value, self._clock().astimezone(JST).date()
        if memory.budget_day != today:
            memory.budget_day, memory.spent_bytes = today, 0
        if uncounted := self._client.received_bytes - self._counted_bytes:
            self._counted_bytes += uncounted
            memory.spent_bytes += uncounted
            self._state.changed()
        return memory.spent_bytes
