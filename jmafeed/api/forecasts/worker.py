"""Running the live experiment in this process."""

import asyncio
import signal
from contextlib import suppress

from jmafeed.catalog.clock import CheckedClock
from jmafeed.database.connections import open_database
from jmafeed.experiment.context import WorkerContext
from jmafeed.experiment.worker import Worker
from jmafeed.settings import Settings


async def run_worker(settings: Settings, *, once: bool = False) -> int:
    """Issue and score forecasts until SIGTERM or SIGINT.

    With `once`, do what is due now, and return how many jobs failed.
    """
    clock = CheckedClock()
    context = WorkerContext.of(settings.experiment, clock)
    async with open_database(*settings.database_location) as database:
        if once:
            return await Worker(database, context).run_once()
        working = asyncio.create_task(Worker(database, context).run_on(clock))
        for number in (signal.SIGTERM, signal.SIGINT):
            asyncio.get_running_loop().add_signal_handler(number, working.cancel)
        with suppress(asyncio.CancelledError):
            await working
    return 0
