"""A connection that cannot write or migrate, and needs only the public `jmafeed` schema."""

from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

import asyncpg

from jmafeed.database.connections import Connection, connect_to_primary, outages
from jmafeed.database.schema import UnusableDatabase
from jmafeed.database.statements import statements

SQL = statements(__file__)
_OLDER_SCHEMA = (
    asyncpg.UndefinedTableError,
    asyncpg.UndefinedColumnError,
    asyncpg.UndefinedFunctionError,
)


@asynccontextmanager
async def read_only_connection(url: str) -> AsyncIterator[Connection]:
    """A connection for one block. A missing right or view raises `UnusableDatabase`."""
    connection = await connect_to_primary(url)
    try:
        with outages(connection):
            await connection.execute(SQL["session"])
            if not await connection.fetchval(SQL["has_catalog"]):
                raise UnusableDatabase(
                    "the database holds no catalog: `jmafeed import` and `jmafeed run` make one"
                )
            yield connection
    except asyncpg.InsufficientPrivilegeError as error:
        raise UnusableDatabase(
            f"{error}: grant the role USAGE on the schema jmafeed, and SELECT on all its tables"
        ) from error
    except _OLDER_SCHEMA as error:
        raise UnusableDatabase(
            f"{error}: if the database is from an older jmafeed, run `jmafeed db migrate`"
        ) from error
    finally:
        connection.terminate()
