"""The web process, which the daemon starts. Its argument is the descriptor of their socket."""

import asyncio
import os
import signal
import socket
import sys
from contextlib import closing, suppress

from jmafeed.database.connections import Database
from jmafeed.service import memory
from jmafeed.service.logs import configure_logging, never_blocking
from jmafeed.service.web_process import WebStart, read_message
from jmafeed.web import metrics
from jmafeed.web.context import WebContext
from jmafeed.web.daemon_link import DaemonLink
from jmafeed.web.server import serving

# Below the daemon and the database, so that a reader never delays a telegram.
NICENESS = 10


async def main(descriptor: int) -> None:
    """Serve until SIGTERM, or until the daemon has gone."""
    reader, writer = await asyncio.open_connection(sock=socket.socket(fileno=descriptor))
    start: WebStart = await read_message(reader)
    configure_logging(start.log_format, start.log_level)
    memory.freeze_gc()
    os.nice(NICENESS)
    daemon = DaemonLink(reader, writer)
    linked = asyncio.create_task(daemon.run())
    trimming = asyncio.create_task(memory.trim_heap_periodically())
    asyncio.get_running_loop().add_signal_handler(signal.SIGTERM, linked.cancel)
    sockets = [socket.socket(fileno=each) for each in start.listening_descriptors]
    with (
        never_blocking(metrics.DROPPED_LOG_LINES.inc),
        closing(Database(start.database_url)) as database,
    ):
        async with serving(start.http, WebContext(database, daemon, os.environ), sockets):
            with suppress(asyncio.CancelledError):
                await linked
    trimming.cancel()


if __name__ == "__main__":
    asyncio.run(main(int(sys.argv[1])))
