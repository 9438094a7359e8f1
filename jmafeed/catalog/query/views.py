"""The rows of a public view that belong to selected earthquakes, column by column."""

from typing import Any, Literal, NamedTuple

from jmafeed.catalog.query.earthquakes import earthquakes_query
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.selection import Selection

SQL = statements(__file__)
ViewName = Literal["earthquakes", "intensities", "realtime_intensities"]
_BATCH = 20_000


class ViewColumn(NamedTuple):
    name: str
    sql_type: str  # as PostgreSQL names it: int8, float8, timestamptz
    values: list[Any]


async def load_view(
    connection: Connection, view: ViewName, selection: Selection
) -> list[ViewColumn]:
    """Every column of the view, also when no earthquake is selected."""
    earthquakes, arguments = earthquakes_query(selection)
    statement = await connection.prepare(SQL[view].format(earthquakes=earthquakes))
    columns = [ViewColumn(each.name, each.type.name, []) for each in statement.get_attributes()]
    async with connection.transaction(readonly=True):
        cursor = await statement.cursor(*arguments)
        while rows := await cursor.fetch(_BATCH):
            for column, values in zip(columns, zip(*rows, strict=True), strict=True):
                column.values.extend(values)
    return columns
