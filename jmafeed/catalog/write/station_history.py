"""Importing code_p.dat, the list of stations that goes with JMA's intensity files."""

from typing import BinaryIO, NamedTuple

from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.files.text import TextError, head
from jmafeed.tables.station_history import MAX_BYTES, is_station_history, read_station_history

SQL = statements(__file__)


class AddedStations(NamedTuple):
    listed: int
    added: int


async def import_station_history(
    connection: Connection, stream: BinaryIO, name: str
) -> AddedStations | None:
    """Add the stations that have no position yet. None if the stream is some other file.

    The list gives whole minutes of arc, so it replaces no position from another table.
    """
    try:
        if not is_station_history(head(stream)):
            return None
    except TextError:
        return None
    stations = read_station_history(stream.read(MAX_BYTES + 1), name).stations
    added = await connection.fetchval(SQL["add"], *zip(*stations, strict=True))
    return AddedStations(len(stations), added)
