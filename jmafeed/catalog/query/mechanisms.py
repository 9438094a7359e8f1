"""The focal mechanisms of selected earthquakes."""

from jmafeed.catalog.query.views import view_query
from jmafeed.database.connections import Connection
from jmafeed.domain.mechanisms import Mechanism, PlacedMechanism
from jmafeed.domain.selection import Selection


async def load_mechanisms(connection: Connection, selection: Selection) -> list[PlacedMechanism]:
    """The preferred mechanism of each selected earthquake that has one, oldest first."""
    sql, arguments = view_query("mechanisms", selection)
    return [
        PlacedMechanism(
            **{name: row[name] for name in PlacedMechanism._fields if name != "mechanism"},
            mechanism=Mechanism._make(row[name] for name in Mechanism._fields),
        )
        for row in await connection.fetch(sql, *arguments)
        if row["preferred"]
    ]
