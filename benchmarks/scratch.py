"""What the catalog's benchmarks share: real data, throw-away databases, and the verdict."""

import itertools
import sys
from contextlib import asynccontextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

from jmafeed.database.connections import Database, open_database
from tests.support.needs import SHARED_DATA, not_found

DAILY_LIST = "catalogs/daily-list-2021-08-to-2024-06.csv.gz"


def real(relative):
    if not (path := SHARED_DATA / relative).exists():
        sys.exit(not_found(path))
    return path


def run_parts(parts):
    """Run the parts that the command line names, or all of them."""
    if not SHARED_DATA.is_dir():
        sys.exit(not_found(SHARED_DATA))
    if unknown := set(sys.argv[1:]) - set(parts):
        sys.exit(f"there is no part {min(unknown)!r}; choose from {', '.join(parts)}")
    for name in sys.argv[1:] or parts:
        print(f"\n{name}")
        parts[name]()


@asynccontextmanager
async def databases():
    """An embedded server with its usual settings. Await the result for another empty catalog."""
    numbers = itertools.count()
    with TemporaryDirectory(prefix="jmafeed-bench-") as folder:
        async with open_database(None, Path(folder)) as server:

            async def create():
                name = f"bench_{next(numbers)}"
                async with server.connection() as connection:
                    await connection.execute(f"CREATE DATABASE {name}")
                return Database(server.url.replace("/postgres?", f"/{name}?"))

            yield create


class Verdict:
    """Prints figures beside their targets, and exits with 1 if any was missed."""

    def __init__(self):
        self._missed = []

    def show(self, name, value, unit, *, most=None, least=None):
        met = (most is None or value <= most) and (least is None or value >= least)
        target = f"at most {most:g}" if most is not None else f"at least {least:g}"
        print(f"{name}: {value:,.2f}{unit} (target: {target}{'' if met else '; MISSED'})")
        if not met:
            self._missed.append(name)

    def exit(self):
        sys.exit(f"missed: {'; '.join(self._missed)}" if self._missed else 0)
