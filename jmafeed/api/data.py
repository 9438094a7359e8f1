"""Where an answer's data comes from: a database, or files."""

import asyncio
from collections.abc import Awaitable, Callable, Sequence
from pathlib import Path
from typing import TypeVar

from jmafeed.bulletin.options import ReadOptions
from jmafeed.database.connections import Connection, open_database
from jmafeed.settings import Settings

T = TypeVar("T")


class CatalogData:
    """The database of `settings`, or `files` read with `read_options`. Every method blocks."""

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
        """Run `work` on a connection. It must not write."""
        return self._run(work, writes=False)

    def write(self, work: Callable[[Connection], Awaitable[T]]) -> T:
        """Run `work` on a connection that is set up for appending."""
        return self._run(work, writes=True)

    def _run(self, work: Callable[[Connection], Awaitable[T]], *, writes: bool) -> T:
        async def run() -> T:
            async with (
                open_database(*self.settings.database_location) as database,
                database.writer() if writes else database.connection() as connection,
            ):
                return await work(connection)

        return asyncio.run(run())
