"""Bringing a database up to this program's schema."""

from __future__ import annotations

import logging
from importlib.resources import files
from typing import TYPE_CHECKING

from jmafeed.database.errors import UnusableDatabase as UnusableDatabase
from jmafeed.database.statements import statements

if TYPE_CHECKING:
    from jmafeed.database.connections import Connection

log = logging.getLogger(__name__)
SQL = statements(__file__)
MIGRATIONS = {
    int(file.name.partition("_")[0]): file
    for file in files(__package__).joinpath("migrations").iterdir()
    if file.name.endswith(".sql")
}
OLDEST_POSTGRESQL = 15


async def migrate(connection: Connection) -> None:
    """Apply the missing migrations, all or none. Safe to call from several processes at once."""
    if not await missing_migrations(connection):
        return
    _check_server(connection)
    async with connection.transaction():
        await connection.execute(SQL["prepare"])
        for version in await missing_migrations(connection):
            migration = MIGRATIONS[version]
            await connection.execute(migration.read_text(encoding="utf-8"))
            await connection.execute(SQL["record"], version, migration.name)
            log.debug("applied migration %s", migration.name)


async def is_outdated(connection: Connection) -> bool:
    """Whether anything that an older version derived awaits `rederive`. It costs three look-ups."""
    return bool(await connection.fetchval(SQL["is_outdated"]))


async def missing_migrations(connection: Connection) -> list[int]:
    applied: set[int] = set()
    if await connection.fetchval(SQL["exists"]):
        applied = {row["version"] for row in await connection.fetch(SQL["applied"])}
    if max(applied, default=0) > max(MIGRATIONS):
        raise UnusableDatabase(
            f"the database is at schema version {max(applied)}, newer than this program's "
            f"{max(MIGRATIONS)}: upgrade jmafeed. Nothing was changed."
        )
    return sorted(MIGRATIONS.keys() - applied)


def _check_server(connection: Connection) -> None:
    major = connection.get_server_version().major
    if major < OLDEST_POSTGRESQL:
        raise UnusableDatabase(
            f"the server is PostgreSQL {major}; jmafeed needs {OLDEST_POSTGRESQL} or later"
        )
    encoding = connection.get_settings().server_encoding
    if encoding != "UTF8":
        raise UnusableDatabase(
            f"the database's encoding is {encoding}; create one with ENCODING 'UTF8'"
        )
