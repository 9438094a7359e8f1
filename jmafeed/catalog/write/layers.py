"""Storing and deleting the layers of maps."""

from jmafeed.catalog.query.layers import Layer
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements

SQL = statements(__file__)


async def store_layer(connection: Connection, layer: Layer) -> None:
    """Store the layer, in the place of any that has its name."""
    await connection.execute(SQL["store"], *layer)


async def delete_layer(connection: Connection, name: str) -> bool:
    """Returns whether there was such a layer."""
    return await connection.fetchval(SQL["delete"], name) is not None
