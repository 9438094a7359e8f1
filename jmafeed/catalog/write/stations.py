"""Storing station positions."""

from collections.abc import Sequence

from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.rows import Network
from jmafeed.tables.stations import NamedStation, StationPosition

SQL = statements(__file__)


async def store_stations(
    connection: Connection, network: Network, stations: Sequence[StationPosition]
) -> None:
    """Add these stations to a network's table, or move them."""
    codes, names, latitudes, longitudes = zip(*stations, strict=True)
    await connection.execute(SQL["store"], network.value, codes, names, latitudes, longitudes)


async def store_named_stations(connection: Connection, stations: Sequence[NamedStation]) -> None:
    """Add these intensity stations, which have no codes, or move them."""
    names, latitudes, longitudes = zip(*stations, strict=True)
    await connection.execute(SQL["store_named"], names, latitudes, longitudes)
