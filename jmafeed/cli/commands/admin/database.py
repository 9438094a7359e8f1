"""Looking after the database."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from jmafeed.api.admin import backups
from jmafeed.api.admin.database import database_url, migrate_schema, stop_embedded
from jmafeed.catalog.write.rebuild import rebuild as rebuild_catalog
from jmafeed.cli.configured import catalog_data, settings
from jmafeed.cli.progress import progress_bar
from jmafeed.domain.plurals import plural

app = typer.Typer()
db = typer.Typer(no_args_is_help=True, help="Look after the database. Example: jmafeed db url")
app.add_typer(db, name="db")


@db.command()
def url() -> None:
    """Print the URL for other tools. The embedded database is started if need be, and left up.

    Example: psql "$(jmafeed db url)"
    """
    found, left_up = database_url(settings())
    if left_up:
        print("The database stays up until: jmafeed db stop", file=sys.stderr)
    print(found)


@db.command()
def stop() -> None:
    """Stop the embedded database that `db url` left up, once no command is using it.

    Example: jmafeed db stop
    """
    if not stop_embedded(settings()):
        print("The database is in use, and stops when its last user does.", file=sys.stderr)


@db.command()
def migrate() -> None:
    """Bring the schema, and what an older version derived, up to date. Other commands do too.

    Example: jmafeed db migrate
    """
    with progress_bar() as progress:
        version = migrate_schema(catalog_data(), progress)
    print(f"the schema is at version {version}")


@db.command()
def rebuild() -> None:
    """Derive the catalog again from the stored bytes. Ids, history and links are kept.

    Example: jmafeed db rebuild
    """
    with progress_bar() as progress:
        done = catalog_data().write(lambda connection: rebuild_catalog(connection, progress))
    print(
        f"{plural(done.telegrams, 'telegram')} ({done.telegrams_changed} read differently), "
        f"{plural(done.bulletins, 'bulletin')} ({done.bulletins_changed} read differently), "
        f"{plural(done.revisions, 'new revision')}"
    )


@db.command()
def backup(
    file: Annotated[Path, typer.Argument(metavar="FILE", help="Where to write it; - for stdout.")],
) -> None:
    """Write a consistent copy of the catalog, in pg_dump's format. The daemon can stay up.

    Example: jmafeed db backup jmafeed.dump
    """
    backups.back_up(settings(), file)
    print(f"backed up the catalog to {file}", file=sys.stderr)


@db.command()
def restore(
    file: Annotated[
        Path, typer.Argument(metavar="FILE", exists=True, dir_okay=False, help="A backup.")
    ],
    replace: Annotated[
        bool, typer.Option("--replace", help="Destroy the catalog that the database holds.")
    ] = False,
) -> None:
    """Put a backup in the database, whole or not at all. Stop every daemon and worker first.

    Example: jmafeed db restore jmafeed.dump
    """
    done = backups.restore(settings(), file, replace=replace)
    print(f"restored {file}; the event log goes on after seq {done.last_seq}")
    if done.rewind:
        print(f"events {done.rewind.kept_seq + 1} to {done.rewind.lost_seq} were replaced")
    print("the daemon fetches what came after the backup, as far as its sources still offer it")
