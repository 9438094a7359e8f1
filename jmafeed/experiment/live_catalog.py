"""The catalog in a worker's memory. Decades of it take too long to read after an earthquake."""

import asyncio
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from jmafeed.catalog.position import LogPosition
from jmafeed.catalog.query.agencies import agencies, default_agency
from jmafeed.catalog.query.changes import changed_spans
from jmafeed.catalog.query.hypocentres import load_forecast_catalog
from jmafeed.database.connections import Connection
from jmafeed.domain.hypocentres import COLUMNS, Hypocentres
from jmafeed.domain.selection import Selection

# What rounds to M2.0 and above: an eighth of JMA's list, and more than the built-in models use.
LEAST_MAGNITUDE = 1.95
# Beyond this many, one query over them all is quicker than one for each.
MAX_SPANS = 20
ALL_TIME = datetime(1, 1, 2, tzinfo=UTC), datetime(9999, 1, 1, tzinfo=UTC)


class Snapshot(NamedTuple):
    """The catalog exactly as it was after event `seq`."""

    seq: int
    earthquakes: Hypocentres


class LiveCatalog:
    def __init__(self) -> None:
        self._known: Snapshot | None = None
        self._agency: str | None = None
        self._position = LogPosition()
        self._lock = asyncio.Lock()

    async def current(self, connection: Connection) -> Snapshot:
        """Reads again only the times that events since the last call may have changed."""
        async with self._lock, connection.transaction(isolation="repeatable_read", readonly=True):
            if await self._position.move_to_end(connection):
                self._known = None  # it holds earthquakes that the database has lost
                await self._position.move_to_end(connection)
            seq = self._position.seq
            agency = default_agency(await agencies(connection))
            if self._known is None or agency != self._agency:
                self._known = Snapshot(seq, await _load(connection, *ALL_TIME))
                self._agency = agency
            elif self._known.seq != seq:
                earthquakes = self._known.earthquakes
                spans = await changed_spans(connection, self._known.seq, seq, LEAST_MAGNITUDE)
                for span in spans if len(spans) <= MAX_SPANS else [(spans[0][0], spans[-1][1])]:
                    earthquakes = _spliced(earthquakes, await _load(connection, *span), *span)
                self._known = Snapshot(seq, earthquakes)
            return self._known


async def _load(connection: Connection, start: datetime, end: datetime) -> Hypocentres:
    selection = Selection(starttime=start, endtime=end, minmagnitude=LEAST_MAGNITUDE)
    return await load_forecast_catalog(connection, selection)


def _spliced(old: Hypocentres, new: Hypocentres, start: datetime, end: datetime) -> Hypocentres:
    """`old`, with `new` in place of all from `start` to `end` inclusive, and `new`'s coverage."""
    # Times are whole microseconds, which PostgreSQL and Python may round to different doubles.
    first, stop = old.time_s.searchsorted([start.timestamp() - 5e-7, end.timestamp() + 5e-7])
    parts = old.where(slice(first)), new, old.where(slice(stop, None))
    columns = {name: np.concatenate([getattr(part, name) for part in parts]) for name in COLUMNS}
    return Hypocentres(**columns, coverage=new.coverage)
