"""Storing station positions."""

from collections.abc import Sequence

from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.rows import Network
from jmafeed.tables.stations import NamedStation, StationPosition, StationTable

SQL = statements(__file__)


async def store_stations(
    connection: Connection, network: Network, stations: Sequence[StationPosition]
) -> None:
    """Add these stations to a network's table, or move them."""
    codes, names, latitudes, longitudes = zip(*stations, strict=True)
    await connection.execute(SQL["store"], network.value, codes, names, latitudes, longitudes)


async def store_named_stations(
    connection: Connection, stations: Sequence[NamedStation]
) -> StationTable:
    """Add these intensity stations, which have no codes, or move them.

    Returns those that were stored, and as `unplaced` the names that have two positions.
    """
    names, latitudes, longitudes = zip(*stations, strict=True)
    rows = await connection.fetch(SQL["store_named"], names, latitudes, longitudes)
    stored = [
        NamedStation(x["name"], x["latitude"], x["longitude"]) for x in rows if x["is_stored"]
    ]
    return StationTable(None, [], [row["name"] for row in rows if not row["is_stored"]], stored)
