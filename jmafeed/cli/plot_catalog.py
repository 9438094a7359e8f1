"""The way from a chart to the catalog, which some charts never need."""

from collections.abc import Awaitable, Callable
from typing import TypeVar

from jmafeed.catalog.query.contents import is_synthetic
from jmafeed.cli.flags.options import with_catalog
from jmafeed.database.connections import Connection

T = TypeVar("T")


class Catalog:
    """`synthetic` tells whether what was read is the demo's made-up data."""

    synthetic = False

    def read(self, work: Callable[[Connection], Awaitable[T]]) -> T:
        async def run(connection: Connection) -> T:
            self.synthetic = await is_synthetic(connection)
            return await work(connection)

        return with_catalog(run)
