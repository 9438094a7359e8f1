"""Starting Python child processes."""

import asyncio
import ctypes
import signal
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

CHILD_STOP_S = 5
_PR_SET_PDEATHSIG = 1


class ChildEnded(Exception):
    """A child has failed, or has ended though it should run for ever, or has had to be ended."""


async def start_child(
    module: str,
    *arguments: str,
    environment: Mapping[str, str],
    when_orphaned: signal.Signals = signal.SIGKILL,
    **options: Any,
) -> asyncio.subprocess.Process:
    """Start `python -m module`. On Linux it is sent `when_orphaned` if this process dies."""
    end_with_parent = None
    if sys.platform == "linux":
        end_with_parent = partial(ctypes.CDLL(None).prctl, _PR_SET_PDEATHSIG, when_orphaned.value)
    return await asyncio.create_subprocess_exec(
        # Without -P, a random.py in the working directory would be run in place of Python's own.
        *(sys.executable, "-P", "-m", module, *arguments),
        env=environment,
        stdin=asyncio.subprocess.DEVNULL,
        preexec_fn=end_with_parent,
        # Ctrl-C goes to the daemon alone, which stops its parts in order. In a session of its own,
        # the child's niceness would count for nothing against the daemon.
        process_group=0,
        **options,
    )


async def stop_child(child: asyncio.subprocess.Process) -> None:
    """Ask a child to end, and kill it if it does not."""
    for stop in (child.terminate, child.kill):
        with suppress(ProcessLookupError, TimeoutError):
            stop()
            await asyncio.wait_for(child.wait(), CHILD_STOP_S)


async def ending_of(child: asyncio.subprocess.Process) -> ChildEnded:
    """Wait for a child to end, and say how it did."""
    status = await child.wait()
    if status < 0:
        return ChildEnded(f"its process was ended by signal {-status}")
    return ChildEnded(f"its process exited with status {status}")


async def run_command(environment: Mapping[str, str], *arguments: str) -> None:
    """Run another jmafeed command until this is cancelled. Raises `ChildEnded` if it ends first."""
    child = await start_child(
        "jmafeed", *arguments, environment=environment, when_orphaned=signal.SIGTERM
    )
    try:
        raise await ending_of(child)
    finally:
        await stop_child(child)


async def complete_command(environment: Mapping[str, str], *arguments: str) -> None:
    """Run another jmafeed command to its end, without its output. Failure is `ChildEnded`."""
    child = await start_child(
        "jmafeed",
        *arguments,
        environment=environment,
        when_orphaned=signal.SIGTERM,
        stdout=asyncio.subprocess.DEVNULL,
    )
    try:
        if await child.wait():
            raise await ending_of(child)
    finally:
        await stop_child(child)
