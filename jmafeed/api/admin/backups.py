"""Backing up the catalog, and restoring it."""

import asyncio
from pathlib import Path
from typing import NamedTuple

from jmafeed.api.data import finish_upgrade
from jmafeed.catalog.log import last_seq
from jmafeed.catalog.position import LogPosition
from jmafeed.catalog.rewinds import Rewind, record_rewind
from jmafeed.database import backup
from jmafeed.database.backup import BackupError
from jmafeed.database.blocking import run_blocking
from jmafeed.database.connections import Database, open_database, outages
from jmafeed.database.tools import find_tools, tool_environment
from jmafeed.database.url import Server
from jmafeed.files.output import open_output
from jmafeed.service.status import is_running
from jmafeed.settings import Settings


class Restored(NamedTuple):
    """The last event of the restored log, and what the replaced log had beyond it."""

    last_seq: int
    rewind: Rewind | None


def back_up(settings: Settings, file: Path) -> None:
    """Write the catalog to `file`. It is not migrated first, so this can precede an upgrade."""

    async def run() -> None:
        async with open_database(*settings.database_location) as database:
            connection, server = await database.connect_bare()
            try:
                with outages(connection):
                    if not await backup.has_catalog(connection):
                        raise BackupError("the database holds no catalog to back up")
                version = connection.get_server_version().major
            finally:
                connection.terminate()
            embedded = database.embedded is not None
            with (
                tool_environment(server, embedded=embedded) as environment,
                open_output(file) as out,
            ):
                await asyncio.to_thread(
                    backup.dump, find_tools(embedded=embedded), version, environment, out
                )

    run_blocking(run())


def restore(settings: Settings, file: Path, *, replace: bool = False) -> Restored:
    """Put the catalog in `file` in the database. One that holds data is kept unless `replace`."""
    embedded = settings.database_url is None
    tools = backup.tools_that_read(find_tools(embedded=embedded), file)
    if is_running(settings.data_dir):
        raise BackupError(f"a daemon is running in {settings.data_dir}: stop it first")

    async def run() -> Restored:
        async with open_database(*settings.database_location) as database:
            server, replaced_end = await _survey_target(database, replace=replace)
            with tool_environment(server, embedded=embedded) as environment:
                await asyncio.to_thread(backup.restore, tools, environment, file)
            async with database.writer() as connection:
                if rewind := await replaced_end.recover(connection):
                    await record_rewind(connection, rewind)
                await finish_upgrade(database, connection)
                return Restored(await last_seq(connection), rewind)

    return run_blocking(run())


async def _survey_target(database: Database, *, replace: bool) -> tuple[Server, LogPosition]:
    """The host to restore to, and the end of the log that is there now."""
    connection, server = await database.connect_bare()
    try:
        with outages(connection):
            if not await backup.has_catalog(connection):
                return server, LogPosition()
            await backup.check_replaceable(connection, replace=replace)
            return server, await LogPosition.at(connection, await last_seq(connection))
    finally:
        connection.terminate()
