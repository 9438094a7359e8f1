"""Running the page's heavy work in child processes, one at a time, so that no reader waits."""

import asyncio
import json
import logging
import os
from collections.abc import Mapping
from contextlib import suppress
from tempfile import TemporaryFile
from typing import IO

from aiohttp import web

from jmafeed.service.children import start_child

log = logging.getLogger(__name__)

# Running or waiting. A map of 700,000 earthquakes takes seconds, so the last still gets an answer.
MAX_JOBS = 4
TIME_LIMIT_S = 120
# Well below the daemon. At 19, a chart does not finish in time on a busy machine.
_NICENESS = 10
# A child exits with this to turn the request down, and its stdout is then {"cause": "..."}.
REFUSED = 3


class Children:
    def __init__(self, environment: Mapping[str, str]) -> None:
        self._environment = environment
        self._turn = asyncio.Lock()
        self._jobs = 0

    async def output_of(self, module: str, *arguments: str) -> IO[bytes]:
        """The stdout of `python -m module`, in a file for the caller to close.

        Raises the HTTP error that explains a failure. Cancelling this ends the child.
        """
        if self._jobs >= MAX_JOBS:
            raise web.HTTPServiceUnavailable(
                text="other charts are being drawn: try again shortly", headers={"Retry-After": "5"}
            )
        output = TemporaryFile()  # noqa: SIM115
        self._jobs += 1
        try:
            async with self._turn:
                await self._run(output, module, *arguments)
        except BaseException:
            output.close()
            raise
        finally:
            self._jobs -= 1
        output.seek(0)
        return output

    async def _run(self, output: IO[bytes], *command: str) -> None:
        child = await start_child(
            *command, environment=self._environment, stdout=output, stderr=asyncio.subprocess.PIPE
        )
        try:
            with suppress(ProcessLookupError):
                os.setpriority(os.PRIO_PROCESS, child.pid, max(_NICENESS, os.nice(0)))
            _, complaints = await asyncio.wait_for(child.communicate(), TIME_LIMIT_S)
        except TimeoutError:
            raise web.HTTPGatewayTimeout(
                text=f"not done in {TIME_LIMIT_S} s: select fewer earthquakes, or run jmafeed plot"
            ) from None
        finally:
            with suppress(ProcessLookupError):
                child.kill()
            await child.wait()
        if child.returncode == REFUSED:
            output.seek(0)
            raise web.HTTPUnprocessableEntity(text=json.load(output)["cause"])
        if child.returncode:
            text = complaints.decode(errors="replace")
            log.error("%s ended with %d: %s", command, child.returncode, text[-2000:])
            raise web.HTTPInternalServerError(text="drawing failed: see the daemon's log")
