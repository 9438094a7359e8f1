"""Loading what the bulletins in force cover."""

from datetime import datetime

from jmafeed.catalog.query.agencies import agencies, default_agency
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.coverage import Box, Coverage
from jmafeed.domain.vocabulary import Quality

SQL = statements(__file__)


async def load_coverage(
    connection: Connection,
    as_of: datetime | None = None,
    quality: Quality | None = None,
    agency: str | None = None,
) -> list[Coverage]:
    """What an agency's bulletins cover, or those of one quality, for each set of limits.

    The agency is by default the one that statistics and forecasts use.
    """
    agency = agency or default_agency(await agencies(connection, as_of))
    return [
        Coverage(
            tuple((span.lower, span.upper) for span in row["spans"]),
            row["min_magnitude"],
            row["max_depth_km"],
            None if row["min_latitude"] is None else Box._make(row[edge] for edge in Box._fields),
        )
        for row in await connection.fetch(SQL["coverage"], as_of, quality, agency)
    ]
