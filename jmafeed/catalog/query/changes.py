"""The times at which a stretch of the event log may have changed the catalog."""

from datetime import datetime, timedelta

from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements

SQL = statements(__file__)

# A revision or a link changes the catalog no further than this from the times that it names.
CHANGE_REACH = timedelta(hours=2)


async def changed_spans(
    connection: Connection, after: int, through: int, min_magnitude: float
) -> list[tuple[datetime, datetime]]:
    """When, in order, earthquakes this large may have been changed by these events."""
    spans = await connection.fetchval(
        SQL["changed_spans"], after, through, CHANGE_REACH, min_magnitude
    )
    return [(span.lower, span.upper) for span in spans or ()]
