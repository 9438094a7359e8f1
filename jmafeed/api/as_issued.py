"""Reading with filters, one of which can ask for the catalog as JMA had issued it."""

from collections.abc import Awaitable, Callable
from typing import TypeVar

from jmafeed.api.data import CatalogData
from jmafeed.database.connections import Connection
from jmafeed.domain.selection import Selection

T = TypeVar("T")


def read_selected(
    data: CatalogData, selection: Selection, work: Callable[[Connection], Awaitable[T]]
) -> T:
    """Like `data.read`, for `work` that queries `selection`."""
    if selection.as_issued is None:
        return data.read(work)
    from jmafeed.catalog.temporary.as_issued import catalog_for  # it loads the telegram parser

    async def run(connection: Connection) -> T:
        async with catalog_for(connection, selection) as selected:
            return await work(selected)

    return data.read(run)
