"""What the catalog holds of JMA's reference tables."""

from datetime import timedelta

from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.sources.tables import ReferenceTable

SQL = statements(__file__)


async def table_age(connection: Connection, table: ReferenceTable) -> timedelta:
    """The time since it was last imported, which is `timedelta.max` if it never was."""
    age: timedelta | None = await connection.fetchval(SQL[f"age_of_{table.name.lower()}"])
    return timedelta.max if age is None else age
