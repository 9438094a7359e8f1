"""Where an answer's data comes from: a database, or files."""

import logging
from collections.abc import Awaitable, Callable, Sequence
from pathlib import Path
from typing import TypeVar

from jmafeed.bulletin.options import ReadOptions
from jmafeed.database.blocking import run_blocking
from jmafeed.database.connections import Connection, Database, open_database
from jmafeed.database.schema import is_outdated
from jmafeed.settings import Settings

log = logging.getLogger(__name__)

T = TypeVar("T")


class CatalogData:
    """The database of `settings`, as its owner. Every method blocks, and connects anew.

    With `files`, forecasts take their earthquakes from those, read with `read_options`.
    """

    def __init__(
        self,
        settings: Settings,
        files: Sequence[Path] = (),
        read_options: ReadOptions | None = None,
    ) -> None:
        self.settings = settings
        self.files = tuple(files)
        self.read_options = read_options or ReadOptions()

    def read(self, work: Callable[[Connection], Awaitable[T]]) -> T:
        """Run `work` on a connection. What `Catalog` offers must read only the public views."""
        return run_blocking(self._on_connection(work, writes=False))

    def write(self, work: Callable[[Connection], Awaitable[T]]) -> T:
        """Run `work` on a connection that is set up for appending."""
        return run_blocking(self._on_connection(work, writes=True))

    async def _on_connection(
        self, work: Callable[[Connection], Awaitable[T]], *, writes: bool
    ) -> T:
        async with (
            open_database(*self.settings.database_location) as database,
            database.writer() if writes else database.connection() as connection,
        ):
            await finish_upgrade(database, connection)
            return await work(connection)


class OneAgency(CatalogData):
    """The same data, of which forecasts take this agency's earthquakes, as with `--agency`."""

    def __init__(self, data: CatalogData, agency: str | None) -> None:
        options = data.read_options.model_copy(update={"agency": agency})
        super().__init__(data.settings, data.files, options)
        self._data = data

    def read(self, work: Callable[[Connection], Awaitable[T]]) -> T:
        return self._data.read(work)

    def write(self, work: Callable[[Connection], Awaitable[T]]) -> T:
        return self._data.write(work)


async def finish_upgrade(database: Database, connection: Connection) -> None:
    """Derive again what an older version stored, unless another process is doing so."""
    if await is_outdated(connection):
        # Loading the parsers would add a third to the time of every command that only reads.
        from jmafeed.catalog.write.rederive import UpgradeIncomplete, rederive

        async with database.writer() as writer:
            try:
                await rederive(writer, wait=False)
            except UpgradeIncomplete as error:  # the catalog can still be used
                log.warning("%s", error)
