"""Starting Python child processes."""

import asyncio
import ctypes
import os
import signal
import sys
from collections.abc import Mapping
from contextlib import suppress
from functools import partial
from typing import Any

from jmafeed.domain.printable import printable
from jmafeed.errors import JmafeedError

CHILD_STOP_S = 5
IMPORT_PATIENCE_S = 600
IMPORT_NICENESS = 10
_PR_SET_PDEATHSIG = 1


class ChildEnded(Exception):
    """A child has failed, or has ended though it should run for ever, or has had to be ended."""


async def start_child(
    module: str,
    *arguments: str,
    environment: Mapping[str, str],
    when_orphaned: signal.Signals = signal.SIGKILL,
    stdin: int = asyncio.subprocess.DEVNULL,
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
        stdin=stdin,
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


async def import_in_child(environment: Mapping[str, str], command: str, content: bytes) -> None:
    """Have `jmafeed COMMAND FILE` read `content`, at low priority. Raises its complaint, if any."""
    pipe = asyncio.subprocess.PIPE
    child = await start_child(
        *("jmafeed", command, "/dev/stdin"),
        environment={**environment, "JMAFEED_LOG_FORMAT": "text"},
        when_orphaned=signal.SIGTERM,
        stdin=pipe,
        stdout=asyncio.subprocess.DEVNULL,
        stderr=pipe,
    )
    try:
        with suppress(OSError):
            os.setpriority(os.PRIO_PROCESS, child.pid, IMPORT_NICENESS)
        async with asyncio.timeout(IMPORT_PATIENCE_S):
            _, said = await child.communicate(content)
    except TimeoutError:
        raise JmafeedError(f"the import did not end within {IMPORT_PATIENCE_S} s") from None
    finally:
        await stop_child(child)
    if child.returncode:
        last_line = said.decode(errors="replace").strip().rpartition("\n")[2]
        complaint = last_line.removeprefix("jmafeed: ").replace("/dev/stdin", "the download")
        raise JmafeedError(printable(complaint) or str(await ending_of(child)))
