"""Backing up and restoring the catalog, in the custom format of pg_dump."""

import shutil
import subprocess
from collections.abc import Iterable, Mapping
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from tempfile import TemporaryFile
from typing import IO

from jmafeed.database.connections import Connection
from jmafeed.database.schema import MIGRATIONS
from jmafeed.database.statements import statements
from jmafeed.database.tools import Tools
from jmafeed.errors import JmafeedError

SQL = statements(__file__)
_TABLES = ("migrations", "telegrams", "lines", "events")
# pg_restore 17 and later writes this whatever the server, and older servers refuse it.
_NEWER_SETTING = b"SET transaction_timeout = 0;\n"


class BackupError(JmafeedError):
    """A backup could not be written or restored."""


async def has_catalog(connection: Connection) -> bool:
    return bool(await connection.fetchval(SQL["has_catalog"]))


async def check_replaceable(connection: Connection, *, replace: bool) -> None:
    """Raise if a restore would destroy data without `replace`, or anything of someone else's."""
    if not replace and await connection.fetchval(SQL["holds_data"]):
        raise BackupError(
            "the database already holds a catalog: back it up, and then give --replace"
        )
    if views := await connection.fetchval(SQL["dependent_views"]):
        raise BackupError(
            f"a restore would drop {views}, which read the catalog: drop them first, "
            "and create them again afterwards"
        )


def dump(
    tools: Iterable[Tools], server_version: int, environment: Mapping[str, str], file: IO[bytes]
) -> None:
    """Write one consistent state of the catalog. It holds up no writer."""
    folder = next((each.folder for each in tools if each.major_version >= server_version), None)
    if folder is None:
        raise BackupError(f"no pg_dump is new enough: install postgresql-client-{server_version}")
    schemas = ("--schema=jmafeed", "--schema=jmafeed_private")
    command = [str(folder / "pg_dump"), "--no-password", "--format=custom", *schemas]
    with TemporaryFile() as errors:
        # Through a pipe: given a file as its stdout, pg_dump appends its table of contents again.
        with subprocess.Popen(
            command, env=environment, stdout=subprocess.PIPE, stderr=errors
        ) as run:
            assert run.stdout
            shutil.copyfileobj(run.stdout, file)
        if run.returncode:
            raise BackupError(f"the backup failed: {_cause(errors)}")


def tools_that_read(tools: Iterable[Tools], backup: Path) -> Tools:
    """Raises unless the file is a backup of a catalog."""
    cause = "no pg_restore is installed"
    for each in tools:
        command = [str(each.folder / "pg_restore"), "--list", str(backup.absolute())]
        listed = subprocess.run(command, capture_output=True, check=False)
        if listed.returncode:
            cause = _cause(BytesIO(listed.stderr))
        elif all(
            f"TABLE DATA jmafeed_private {name} ".encode() in listed.stdout for name in _TABLES
        ):
            return each
        else:
            cause = "it holds no catalog"
            break
    raise BackupError(f"{backup} is not a backup of jmafeed ({cause}). Nothing was changed.")


def restore(tools: Tools, environment: Mapping[str, str], backup: Path) -> None:
    """Replace the catalog in one transaction, which commits only if the whole file was read."""
    read = [str(tools.folder / "pg_restore"), "--no-owner", "--no-privileges", "--no-tablespaces"]
    apply = [str(tools.folder / "psql"), "--no-psqlrc", "--no-password", "--set=ON_ERROR_STOP=1"]
    pipe, nowhere = subprocess.PIPE, subprocess.DEVNULL
    with TemporaryFile() as errors:
        with (
            subprocess.Popen(
                apply, env=environment, stdin=pipe, stdout=nowhere, stderr=errors
            ) as psql,
            subprocess.Popen(
                [*read, "--file=-", backup.absolute()], stdout=pipe, stderr=errors
            ) as reader,
        ):
            assert psql.stdin and reader.stdout
            committed = _send_script(reader, reader.stdout, psql.stdin)
        if psql.returncode or not committed:
            raise BackupError(f"cannot restore {backup}: {_cause(errors)}. Nothing was changed.")


def _send_script(reader: subprocess.Popen[bytes], script: IO[bytes], psql: IO[bytes]) -> bool:
    """Whether COMMIT was sent. Without it, the server rolls back when psql ends."""
    with suppress(BrokenPipeError), psql:
        psql.write(f"BEGIN; SET jmafeed.newest_schema = {max(MIGRATIONS)};\n".encode())
        psql.write(f"{SQL['before_restore']};\n".encode())
        psql.writelines(line for line in script if line != _NEWER_SETTING)
        if reader.wait() == 0:
            psql.write(f"{SQL['after_restore']};\nCOMMIT;\n".encode())
            return True
    reader.kill()
    return False


def _cause(errors: IO[bytes]) -> str:
    errors.seek(0)
    lines = errors.read().decode(errors="replace").strip().splitlines() or ["no cause was given"]
    cause = next((line for line in lines if "error:" in line.lower()), lines[0])[:500]
    if "SSL support is not compiled in" in cause:
        return (
            "the bundled programs cannot use TLS: install postgresql-client, as new as the server"
        )
    if "lock timeout" in cause:
        return "another session has a transaction open on the catalog"
    return cause
