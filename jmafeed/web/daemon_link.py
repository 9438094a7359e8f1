"""The web process's side of its socket to the daemon. See `service/web_process.py`."""

import asyncio
from contextlib import suppress
from functools import partial
from typing import Any

from prometheus_client import Metric

from jmafeed.service.status import DaemonStatus
from jmafeed.service.web_process import HEARTBEAT_S, Question, read_message
from jmafeed.web.context import DaemonSilent
from jmafeed.web.sharing import SharedWork

# Just longer than the daemon takes to find its own pipeline stuck.
ANSWER_S = 9.5


class DaemonLink:
    """However many clients ask, the daemon hears each question about ten times a second at most."""

    def __init__(self, reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
        self._reader, self._writer = reader, writer
        self._shared = SharedWork[Any]()
        self._awaited: dict[Question, asyncio.Future[Any]] = {}

    async def status(self) -> DaemonStatus:
        status: DaemonStatus = await self._ask(Question.STATUS)
        return status

    async def is_alive(self) -> bool:
        return bool(await self._ask(Question.IS_ALIVE))

    async def metrics(self) -> list[Metric]:
        return list(await self._ask(Question.METRICS))

    async def run(self) -> None:
        """Take the daemon's answers, and return once it has gone."""
        heartbeat = asyncio.create_task(self._beat())
        try:
            with suppress(asyncio.IncompleteReadError, ConnectionError):
                while True:
                    question, answer = await read_message(self._reader)
                    if (awaited := self._awaited.pop(question, None)) and not awaited.done():
                        awaited.set_result(answer)
        finally:
            heartbeat.cancel()

    async def _beat(self) -> None:
        while True:
            with suppress(DaemonSilent):
                await self.status()
            await asyncio.sleep(HEARTBEAT_S)

    async def _ask(self, question: Question) -> Any:
        try:
            async with asyncio.timeout(ANSWER_S):
                return await self._shared.result(question, partial(self._exchange, question))
        except TimeoutError:
            raise DaemonSilent from None

    async def _exchange(self, question: Question) -> Any:
        self._awaited[question] = answer = asyncio.get_running_loop().create_future()
        self._writer.write(f"{question}\n".encode())
        return await asyncio.wait_for(answer, ANSWER_S)
