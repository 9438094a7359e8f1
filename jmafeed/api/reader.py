"""The data behind an open `Catalog`: read only, and kept at hand until it is closed."""

import weakref
from collections.abc import Awaitable, Callable, Sequence
from contextlib import ExitStack
from pathlib import Path
from shutil import rmtree
from tempfile import mkdtemp
from threading import Lock
from typing import TypeVar

from jmafeed.api.data import CatalogData
from jmafeed.bulletin.options import ReadOptions
from jmafeed.catalog.temporary.database import import_members, nothing_there
from jmafeed.database.blocking import run_blocking
from jmafeed.database.connections import Connection, Database
from jmafeed.database.embedded.server import EmbeddedServer
from jmafeed.database.read_only import read_only_connection
from jmafeed.domain.progress import no_progress
from jmafeed.errors import JmafeedError
from jmafeed.files.archives import members
from jmafeed.settings import Settings

T = TypeVar("T")


class ReadOnlyData(CatalogData):
    """Each read has a connection of its own, so a notebook outlives a restart of the server.

    The first read starts the embedded database, or imports the files into a temporary one.
    """

    def __init__(
        self, settings: Settings, files: Sequence[Path], read_options: ReadOptions
    ) -> None:
        super().__init__(settings, files, read_options)
        self._url = None if files else settings.database_location[0]
        self._server: EmbeddedServer | None = None
        self._starting = Lock()
        self._held = ExitStack()
        # Also when the catalog is dropped or Python exits, or the server would stay up.
        self._release = weakref.finalize(self, self._held.close)

    def close(self) -> None:
        self._release()

    def read(self, work: Callable[[Connection], Awaitable[T]]) -> T:
        url = self._ready_url()

        async def run() -> T:
            async with read_only_connection(url) as connection:
                return await work(connection)

        return run_blocking(run())

    def write(self, work: Callable[[Connection], Awaitable[T]]) -> T:
        raise JmafeedError("an open catalog only reads: change it with the `jmafeed` command")

    def _ready_url(self) -> str:
        with self._starting:
            if not self._release.alive:
                raise JmafeedError("the catalog is closed: call open_catalog() again")
            if self._url:
                return self._url
            if self._server is None:
                self._server = self._filled_server() if self.files else self._own_server()
            self._server.start()
            return self._server.url

    def _own_server(self) -> EmbeddedServer:
        server = EmbeddedServer(self.settings.data_dir)
        self._held.callback(server.release)
        return server

    def _filled_server(self) -> EmbeddedServer:
        with ExitStack() as stack:
            # At exit, a TemporaryDirectory would go before the server in it has stopped.
            folder = mkdtemp(prefix="jmafeed-files-")
            stack.callback(rmtree, folder, ignore_errors=True)
            server = EmbeddedServer(Path(folder), durable=False)
            stack.callback(server.release)
            database, files = Database(server.url, server), members(self.files)
            if not run_blocking(import_members(database, files, self.read_options, no_progress)):
                raise nothing_there(self.files)
            self._held.enter_context(stack.pop_all())
        return server
