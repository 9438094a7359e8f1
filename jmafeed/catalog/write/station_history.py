"""Importing code_p.dat, the list of stations that goes with JMA's intensity files."""

from collections.abc import Sequence
from typing import BinaryIO, NamedTuple

from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.tables.station_history import MAX_BYTES, is_station_history, read_station_history
from jmafeed.tables.stations import StationPosition

SQL = statements(__file__)


class AddedStations(NamedTuple):
    listed: int
    added: int


async def import_station_history(
    connection: Connection, stream: BinaryIO, name: str
) -> AddedStations | None:
    """Store the list's stations. None if the stream is some other file."""
    if not is_station_history(stream):
        return None
    stations = read_station_history(stream.read(MAX_BYTES + 1), name).stations
    return AddedStations(len(stations), await add_stations(connection, stations))


async def add_stations(connection: Connection, stations: Sequence[StationPosition]) -> int:
    """Store them in a network of their own. Returns how many were new or changed."""
    return int(await connection.fetchval(SQL["add"], *zip(*stations, strict=True)))
