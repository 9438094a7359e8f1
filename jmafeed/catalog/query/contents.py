"""What a reader must be told of the catalog as a whole."""

from jmafeed.catalog.query.agencies import agencies
from jmafeed.catalog.query.earthquakes import earthquakes_query
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.selection import Selection

SQL = statements(__file__)

# The source and reference of the telegrams that the demo makes up.
DEMO_SOURCE, SYNTHETIC_REFERENCE = "demo", "synthetic"


async def is_synthetic(connection: Connection) -> bool:
    first = await connection.fetchrow(SQL["first_arrival"])
    if first is None:
        return False
    return (first["source"], first["reference"]) == (DEMO_SOURCE, SYNTHETIC_REFERENCE)


async def why_none(connection: Connection, selection: Selection) -> str:
    """For a selection that came out empty."""
    held = await agencies(connection)
    if held and selection.agency not in (None, *held) and not selection.as_issued:
        return f"the catalog holds nothing of {selection.agency}'s, only {' and '.join(held)}"
    if await _holds_any(connection, Selection(as_of=selection.as_of)):
        return "no earthquake matches the filters"
    if selection.as_issued:
        return "no telegram issued by that --as-issued gives one, and bulletins are left out"
    if await _holds_any(connection, Selection()):
        return (
            "the catalog was still empty at that --as-of, which goes by when data came in; "
            "--endtime goes by when earthquakes happened, and --as-issued by when JMA told of them"
        )
    return "the catalog is empty: `jmafeed import` and `jmafeed run` fill it"


async def _holds_any(connection: Connection, selection: Selection) -> bool:
    sql, arguments = earthquakes_query(selection)
    return bool(await connection.fetchval(f"SELECT EXISTS ({sql})", *arguments))
