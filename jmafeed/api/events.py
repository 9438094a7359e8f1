"""Reading the event log."""

from collections.abc import Callable

from jmafeed.api.data import CatalogData
from jmafeed.catalog.event_types import Event
from jmafeed.catalog.log import read_events
from jmafeed.database.connections import Connection, open_database
from jmafeed.events.follow import follow


def read_log(data: CatalogData, after: int, receive: Callable[[Event], None]) -> None:
    """Pass `receive` each event with `seq` above `after`, up to the newest."""

    async def read(connection: Connection) -> None:
        seq = after
        while batch := await read_events(connection, seq):
            for event in batch:
                receive(event)
            seq = batch[-1].seq

    data.read(read)


async def follow_log(data: CatalogData, after: int, receive: Callable[[Event], None]) -> None:
    """Like `read_log`, but go on as events commit, until cancelled."""
    async with open_database(*data.settings.database_location) as database:
        async for event in follow(database.connect, after):
            receive(event)
