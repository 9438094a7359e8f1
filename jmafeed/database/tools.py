"""Finding PostgreSQL's own programs, and pointing them at a server."""

import os
import re
import shutil
import subprocess
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import NamedTemporaryFile
from typing import NamedTuple

from jmafeed.database.embedded.launcher import bundled_install
from jmafeed.database.options import FOR_THE_DRIVER
from jmafeed.database.url import Server

# Debian's and Red Hat's.
_SYSTEM_FOLDERS = ("usr/lib/postgresql/*/bin", "usr/pgsql-*/bin")
_PROGRAMS = ("pg_dump", "pg_restore", "psql")
CONNECT_TIMEOUT_S = 10


class Tools(NamedTuple):
    """A folder with pg_dump, pg_restore and psql."""

    major_version: int
    folder: Path


def find_tools(*, embedded: bool) -> Iterator[Tools]:
    """The system's, oldest first, and then the bundled ones, which cannot use TLS."""
    if not embedded:
        folders = [each for pattern in _SYSTEM_FOLDERS for each in Path("/").glob(pattern)]
        if on_path := shutil.which("pg_dump"):
            folders.append(Path(on_path).parent)
        yield from _tools_in(folders)
    yield from _tools_in(list(bundled_install().parent.glob("pginstall*/bin")))


def _tools_in(folders: list[Path]) -> list[Tools]:
    found = []
    for folder in folders:
        if all(os.access(folder / name, os.X_OK) for name in _PROGRAMS):
            said = subprocess.run(
                [folder / "pg_dump", "--version"], capture_output=True, check=False
            )
            if version := re.search(rb"\) (\d+)", said.stdout):
                found.append(Tools(int(version[1]), folder))
    return sorted(found)


@contextmanager
def tool_environment(server: Server, *, embedded: bool) -> Iterator[dict[str, str]]:
    """An environment in which the programs connect to `server`, with no secret in `ps`."""
    options = {name: value for name, value in server.options.items() if name in FOR_THE_DRIVER}
    options["connect_timeout"] = str(server.number("connect_timeout", CONNECT_TIMEOUT_S))
    if options.get("sslnegotiation") == "postgres":  # the default, and unknown before version 17
        del options["sslnegotiation"]
    environment = {
        name: value for name, value in os.environ.items() if not (embedded and name[:2] == "PG")
    }
    if "password" in options:  # a service file would strip its spaces
        environment["PGPASSWORD"] = options.pop("password")
    with NamedTemporaryFile("w", encoding="utf-8", prefix="jmafeed-service-") as file:
        file.writelines(["[jmafeed]\n", *(f"{name}={value}\n" for name, value in options.items())])
        file.flush()
        yield environment | {"PGSERVICEFILE": file.name, "PGSERVICE": "jmafeed"}
