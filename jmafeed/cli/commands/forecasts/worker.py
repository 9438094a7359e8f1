"""`jmafeed worker`."""

import asyncio
import os
from typing import Annotated

import typer

from jmafeed.cli.configured import settings
from jmafeed.service.logs import never_blocking

app = typer.Typer()

# Below the daemon and the database, so that a forecast never delays a telegram.
NICENESS = 5


@app.command()
def worker(
    once: Annotated[bool, typer.Option("--once", help="Do what is due now, then exit.")] = False,
) -> None:
    """Issue and score forecasts until SIGTERM or Ctrl-C. Any number may share one database.

    Example: JMAFEED_DATABASE_URL=postgresql://jmafeed@db/jmafeed jmafeed worker
    """
    os.nice(NICENESS)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # Only after those two, since numpy's threads take their priority and number as it loads.
    from jmafeed.api.forecasts.worker import run_worker

    loaded = settings()
    with never_blocking():
        failures = asyncio.run(run_worker(loaded, once=once))
    if failures:
        raise typer.Exit(1)
