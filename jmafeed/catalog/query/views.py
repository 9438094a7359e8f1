"""The rows of a public view that belong to selected earthquakes."""

from collections.abc import AsyncIterator
from operator import itemgetter
from typing import Any, Literal, NamedTuple, cast

from jmafeed.catalog.query.earthquakes import Query, earthquakes_query
from jmafeed.catalog.query.extract import Rows
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.selection import Selection

SQL = statements(__file__)
ViewName = Literal[
    "earthquakes",
    "intensities",
    "realtime_intensities",
    "area_intensities",
    "predicted_intensities",
    "long_period_intensities",
    "tsunami_comments",
    "mechanisms",
]
_BATCH = 20_000
# How an earthquake's rows are ordered, and for a view of stations, their network as SQL.
_VIEWS: dict[ViewName, tuple[str, str | None]] = {
    "intensities": ("v.station_code, v.station_name", "v.station_network"),
    "realtime_intensities": ("v.serial, v.issued_at, v.station_code", "'realtime'"),
    "area_intensities": ("array_position('{prefecture,area,city}', v.level), v.code", None),
    "predicted_intensities": ("v.type, v.serial, v.issued_at, v.area_code", None),
    "long_period_intensities": ("v.station_code", "'intensity'"),
    "tsunami_comments": ("v.issued_at, v.type", None),
}


class ViewColumn(NamedTuple):
    name: str
    sql_type: str  # as PostgreSQL names it: int8, float8, timestamptz
    values: list[Any]


async def load_view(
    connection: Connection, view: ViewName, selection: Selection
) -> list[ViewColumn]:
    """Every column of the view with its values, also when no earthquake is selected."""
    async with connection.transaction(readonly=True):
        columns, batches = await open_view(connection, view, selection, _BATCH)
        async for rows in batches:
            for column in columns:
                column.values.extend(map(itemgetter(column.name), rows))
    return columns


async def open_view(
    connection: Connection, view: ViewName, selection: Selection, batch_size: int
) -> tuple[list[ViewColumn], AsyncIterator[Rows]]:
    """The view's columns, without values, and its rows, oldest earthquake first.

    Stations have their positions added, and mechanisms their earthquake's hypocentre. Read the rows
    in the same transaction.
    """
    sql, arguments = view_query(view, selection)
    statement = await connection.prepare(sql)

    async def batches() -> AsyncIterator[Rows]:
        cursor = await statement.cursor(*arguments)
        while rows := await cursor.fetch(batch_size):
            yield cast(Rows, rows)

    columns = [ViewColumn(each.name, each.type.name, []) for each in statement.get_attributes()]
    return columns, batches()


def view_query(view: ViewName, selection: Selection) -> Query:
    """The query for the rows that `open_view` gives."""
    earthquakes, arguments = earthquakes_query(selection)
    if view == "earthquakes":
        return Query(SQL["earthquakes"].format(earthquakes=earthquakes), arguments)
    if view == "mechanisms":
        return Query(SQL["mechanisms"].format(earthquakes=earthquakes), arguments)
    if selection.as_of:
        earthquakes = SQL["present_ids"].format(earthquakes=earthquakes)
    order, network = _VIEWS[view]
    sql = SQL["placed_rows" if network else "rows"]
    return Query(
        sql.format(earthquakes=earthquakes, view=view, order=order, network=network), arguments
    )
