"""Keeping the daemon's parts running."""

import asyncio
import logging
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager
from dataclasses import dataclass

from prometheus_client import Counter

from jmafeed.database.schema import UnusableDatabase
from jmafeed.network.backoff import Backoff
from jmafeed.service.children import ChildEnded

log = logging.getLogger(__name__)

RESTARTS = Counter("jmafeed_restarts", "Parts of the daemon that crashed and restarted.", ["part"])

Part = Callable[[], Awaitable[None]]

# A part that ran this long before it crashed is not in a crash loop.
STEADY_S = 60
CRASHES_OF_A_LOOP = 3


@dataclass(slots=True)
class _Record:
    """How a part has fared. `started` is None while it waits to be restarted."""

    started: float | None = None
    crashes_in_a_row: int = 0
    last_cause: str = ""

    @property
    def is_steady(self) -> bool:
        return self.started is not None and time.monotonic() - self.started > STEADY_S


_records: dict[str, _Record] = {}


def crash_loops() -> dict[str, str]:
    """The parts that keep crashing, each with the cause of its last crash."""
    return {
        name: record.last_cause
        for name, record in _records.items()
        if record.crashes_in_a_row >= CRASHES_OF_A_LOOP and not record.is_steady
    }


async def supervise(name: str, part: Part) -> None:
    """Run a part for ever. Only a database that can never be used gets through."""
    RESTARTS.labels(name)
    backoff = Backoff(0.5, 30)
    record = _records[name] = _Record()
    try:
        while True:
            record.started = time.monotonic()
            record.last_cause = await _run_once(name, part)
            if (task := asyncio.current_task()) and task.cancelling():
                return
            RESTARTS.labels(name).inc()
            if record.is_steady:
                backoff.reset()
                record.crashes_in_a_row = 0
            record.started = None
            record.crashes_in_a_row += 1
            await asyncio.sleep(backoff.next_delay_s())
    finally:
        _records.pop(name, None)


async def _run_once(name: str, part: Part) -> str:
    """Run a part until it ends, and return why it did."""
    try:
        await part()
    except UnusableDatabase:
        raise
    except ChildEnded as ending:
        log.error("%s: %s; restarting it", name, ending)
        return str(ending)
    except Exception as error:
        log.exception("%s crashed; restarting it", name)
        return f"{type(error).__name__}: {error}"
    log.error("%s ended; restarting it", name)
    return "it ended"


@asynccontextmanager
async def running(
    parts: Mapping[str, Part], patience_s: float
) -> AsyncIterator[list[asyncio.Task[None]]]:
    """Supervise parts for the length of the block. Then cancel them, and again if they linger."""
    tasks = [asyncio.create_task(supervise(name, part), name=name) for name, part in parts.items()]
    try:
        yield tasks
    finally:
        while lingering := [task for task in tasks if task.cancel()]:
            await asyncio.wait(lingering, timeout=patience_s)
            patience_s = min(patience_s, 1)
        await asyncio.gather(*tasks, return_exceptions=True)
