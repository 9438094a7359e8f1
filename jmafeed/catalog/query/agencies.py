"""Which agencies the catalog holds, and which of them statistics and forecasts use."""

from datetime import datetime

from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.agencies import JMA
from jmafeed.domain.selection import Selection, SelectionError

SQL = statements(__file__)


async def agencies(connection: Connection, as_of: datetime | None = None) -> list[str]:
    """The agencies that have a bulletin in force, and JMA if it has sent a report."""
    return [row["agency"] for row in await connection.fetch(SQL["agencies"], as_of)]


def default_agency(held: list[str]) -> str | None:
    """JMA, unless the catalog holds only others. None if those are several."""
    if not held or JMA in held:
        return JMA
    return held[0] if len(held) == 1 else None


async def with_one_agency(connection: Connection, selection: Selection) -> Selection:
    """The selection, with the agency that counts if it names none.

    Agencies differ in their magnitudes and in what they detect, so a mixture has no b-value.
    """
    if selection.agency:
        return selection
    held = await agencies(connection, selection.as_of)
    if (agency := default_agency(held)) is None:
        raise SelectionError(f"the catalog holds {' and '.join(held)}: choose one with --agency")
    return selection.model_copy(update={"agency": agency})
