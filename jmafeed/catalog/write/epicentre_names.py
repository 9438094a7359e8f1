"""Storing the English names of epicentral regions."""

from collections.abc import Sequence

from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.tables.epicentre_names import EpicentreName

SQL = statements(__file__)


async def store_epicentre_names(connection: Connection, names: Sequence[EpicentreName]) -> None:
    """Add these names, or change their English."""
    codes, japanese, english = zip(*names, strict=True)
    await connection.execute(SQL["store"], codes, japanese, english)
