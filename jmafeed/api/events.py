"""Reading the event log."""

from collections.abc import Callable

from jmafeed.api.data import CatalogData
from jmafeed.catalog.event_types import Event
from jmafeed.catalog.log import consumer_lags, last_seq, read_cursor, read_events, set_cursor
from jmafeed.database.connections import Connection, open_database
from jmafeed.errors import JmafeedError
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


def set_consumer_cursor(data: CatalogData, name: str, seq: int | None) -> tuple[int | None, int]:
    """Make a consumer go on after `seq`, or with None from the end. Returns the old and new seq."""

    async def move(connection: Connection) -> tuple[int | None, int]:
        known = sorted({*await consumer_lags(connection), *data.settings.sink_names})
        if name not in known:
            raise JmafeedError(
                f"no consumer is named {name!r}; there are: {', '.join(known) or 'none'}"
            )
        end = await last_seq(connection)
        if seq is not None and not 0 <= seq <= end:
            raise JmafeedError(f"the log has no seq {seq}: it ends at {end}")
        old, new = await read_cursor(connection, name), end if seq is None else seq
        await set_cursor(connection, name, new)
        return old, new

    return data.write(move)
