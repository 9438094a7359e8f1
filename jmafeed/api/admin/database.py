"""Looking after the database."""

from contextlib import suppress

from jmafeed.api.data import CatalogData, finish_upgrade
from jmafeed.catalog.write.rederive import rederive
from jmafeed.database import schema
from jmafeed.database.blocking import run_blocking
from jmafeed.database.connections import open_database
from jmafeed.database.embedded.server import EmbeddedServer
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.service.status import is_running
from jmafeed.settings import Settings


def database_url(settings: Settings) -> tuple[str, bool]:
    """The URL for other tools, and whether the embedded database was left up for them."""

    async def find() -> tuple[str, bool]:
        async with open_database(*settings.database_location) as database:
            if database.embedded is None:
                return database.url, False
            # One that is too new for this program must still be reachable, to restore a backup.
            with suppress(schema.UnusableDatabase):
                async with database.connection() as connection:
                    await finish_upgrade(database, connection)
            if kept := not is_running(settings.data_dir):
                database.embedded.keep(running=True)
            return database.url, kept

    return run_blocking(find())


def stop_embedded(settings: Settings) -> bool:
    """Let the embedded database stop with its last user. Returns whether it is down."""
    server = EmbeddedServer(settings.data_dir)
    server.keep(running=False)
    return server.release()


def migrate_schema(data: CatalogData, progress: Progress = no_progress) -> int:
    """Bring the schema and all that is derived up to date, and return the schema's version."""

    async def migrate() -> None:
        async with (
            open_database(*data.settings.database_location) as database,
            database.writer() as connection,
        ):
            await rederive(connection, progress)

    run_blocking(migrate())
    return max(schema.MIGRATIONS)
