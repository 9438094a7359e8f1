"""The stored layers: lines and points that every map shows."""

from typing import NamedTuple

from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements

SQL = statements(__file__)


class Layer(NamedTuple):
    name: str
    credit: str
    licence: str | None
    geometry: str  # GeoJSON

    @property
    def attribution(self) -> str:
        """What must be shown wherever the layer is."""
        return f"{self.credit} ({self.licence})" if self.licence else self.credit


async def load_layers(connection: Connection) -> list[Layer]:
    return [Layer(**row) for row in await connection.fetch(SQL["all"])]


async def layers_as_json(connection: Connection) -> str:
    """Every layer, for the page's map."""
    text: str = await connection.fetchval(SQL["as_json"])
    return text
