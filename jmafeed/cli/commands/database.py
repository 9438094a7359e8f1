"""Looking after the database."""

import sys

import typer

from jmafeed.cli.commands.status import counted
from jmafeed.cli.flags.options import settings, with_catalog
from jmafeed.cli.progress import progress_bar

app = typer.Typer()
db = typer.Typer(no_args_is_help=True, help="Look after the database. Example: jmafeed db url")
app.add_typer(db, name="db")


@db.command()
def url() -> None:
    """Print the URL for other tools. The embedded database is started if need be, and left up.

    Example: psql "$(jmafeed db url)"
    """
    import asyncio
    from contextlib import suppress

    from jmafeed.database.connections import open_database
    from jmafeed.database.schema import UnusableDatabase
    from jmafeed.service.status import is_running

    given, data_dir = settings().database_location

    async def find() -> str:
        async with open_database(given, data_dir) as database:
            if database.embedded:
                # One that is too new for this program must still be reachable, to restore a backup.
                with suppress(UnusableDatabase):
                    await (await database.connect()).close()
                if not is_running(data_dir):
                    database.embedded.keep(running=True)
                    print("The database stays up until: jmafeed db stop", file=sys.stderr)
            return database.url

    print(asyncio.run(find()))


@db.command()
def stop() -> None:
    """Stop the embedded database that `db url` left up, once no command is using it.

    Example: jmafeed db stop
    """
    from jmafeed.database.embedded.server import EmbeddedServer

    server = EmbeddedServer(settings().data_dir)
    server.keep(running=False)
    if not server.release():
        print("The database is in use, and stops when its last user does.", file=sys.stderr)


@db.command()
def migrate() -> None:
    """Bring the schema up to date. Every other command does this too.

    Example: jmafeed db migrate
    """
    from jmafeed.database import schema

    with_catalog(schema.migrate)
    print(f"the schema is at version {max(schema.MIGRATIONS)}")


@db.command()
def rebuild() -> None:
    """Derive the catalog again from the stored bytes. Ids, history and links are kept.

    Example: jmafeed db rebuild
    """
    from jmafeed.catalog.write.rebuild import rebuild

    with progress_bar() as progress:
        done = with_catalog(lambda connection: rebuild(connection, progress), writes=True)
    print(
        f"{counted(done.telegrams, 'telegram')} ({done.telegrams_changed} read differently), "
        f"{counted(done.bulletins, 'bulletin')} ({done.bulletins_changed} read differently), "
        f"{counted(done.revisions, 'new revision')}"
    )
