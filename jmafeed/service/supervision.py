"""Keeping the daemon's parts running."""

import asyncio
import ctypes
import logging
import signal
import sys
import time
from collections.abc import AsyncIterator, Awaitable, Callable, Mapping
from contextlib import asynccontextmanager, suppress
from functools import partial

from prometheus_client import Counter

from jmafeed.database.schema import UnusableDatabase
from jmafeed.network.backoff import Backoff

log = logging.getLogger(__name__)

RESTARTS = Counter("jmafeed_restarts", "Parts of the daemon that crashed and restarted.", ["part"])

Part = Callable[[], Awaitable[None]]

# A part that ran this long before it crashed is not in a crash loop.
STEADY_S = 60
CHILD_STOP_S = 5
_PR_SET_PDEATHSIG = 1


async def supervise(name: str, part: Part) -> None:
    """Run a part for ever. Only a database that can never be used gets through."""
    RESTARTS.labels(name)
    backoff = Backoff(0.5, 30)
    while True:
        started = time.monotonic()
        try:
            await part()
            log.error("%s ended; restarting it", name)
        except UnusableDatabase:
            raise
        except Exception:
            log.exception("%s crashed; restarting it", name)
        if (task := asyncio.current_task()) and task.cancelling():
            return
        RESTARTS.labels(name).inc()
        if time.monotonic() - started > STEADY_S:
            backoff.reset()
        await asyncio.sleep(backoff.next_delay_s())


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


async def run_command(environment: Mapping[str, str], *arguments: str) -> None:
    """Run another jmafeed command until it ends or this is cancelled."""
    end_with_parent = None
    if sys.platform == "linux":
        end_with_parent = partial(ctypes.CDLL(None).prctl, _PR_SET_PDEATHSIG, signal.SIGTERM.value)
    child = await asyncio.create_subprocess_exec(
        *(sys.executable, "-m", "jmafeed", *arguments),
        env=environment,
        stdin=asyncio.subprocess.DEVNULL,
        preexec_fn=end_with_parent,
        # Ctrl-C goes to the daemon alone, which stops its parts in order. In a session of its own,
        # the child's niceness would count for nothing against the daemon.
        process_group=0,
    )
    try:
        await child.wait()
    finally:
        for stop in (child.terminate, child.kill):
            with suppress(ProcessLookupError, TimeoutError):
                stop()
                await asyncio.wait_for(child.wait(), CHILD_STOP_S)
