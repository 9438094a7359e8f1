"""Running a command in the test's own process, which spares importing matplotlib for each one."""

import asyncio
import logging

from typer.testing import CliRunner

from jmafeed.cli import app
from jmafeed.errors import JmafeedError
from tests.support.commands import Finished


async def invoke(jmafeed, *arguments, env=None, **settings):
    """Like awaiting the `jmafeed` fixture, on the same database."""
    root = logging.getLogger()
    handlers, levels = root.handlers[:], (root.level, logging.getLogger("jmafeed").level)
    try:
        result = await asyncio.to_thread(
            CliRunner().invoke,
            app,
            list(map(str, arguments)),
            env=jmafeed.environment(env, **settings),
        )
    finally:
        root.handlers[:] = handlers
        root.setLevel(levels[0])
        logging.getLogger("jmafeed").setLevel(levels[1])
        logging.captureWarnings(False)
    if isinstance(result.exception, JmafeedError):
        return Finished(1, result.stdout, str(result.exception))
    if not isinstance(result.exception, SystemExit | None):
        raise result.exception
    return Finished(result.exit_code, result.stdout, " ".join(result.stderr.split()))
