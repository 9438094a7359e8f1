"""Reading many earthquakes in order, a batch at a time."""

import json
from collections import defaultdict
from collections.abc import AsyncIterator, Mapping, Sequence
from contextlib import asynccontextmanager
from dataclasses import dataclass
from typing import Any, Literal, cast

import asyncpg

from jmafeed.catalog.query.earthquakes import MAGNITUDE_OR_8_SQL, Query, earthquakes_query
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.agencies import JMA
from jmafeed.domain.selection import Selection

SQL = statements(__file__)

Order = Literal["time", "time-asc", "magnitude", "magnitude-asc"]
Rows = Sequence[Mapping[str, Any]]

# The planner's cost for reading some 100,000 rows, and how long a cheaper query may take.
QUICK_COST, QUICK_S = 10_000, 1

# FDSN's names. The id settles ties, so that pages neither overlap nor leave a gap.
_ORDERS: dict[Order, str] = {
    "time": "time DESC, id DESC",
    "time-asc": "time, id",
    "magnitude": f"{MAGNITUDE_OR_8_SQL} DESC NULLS LAST, time DESC, id DESC",
    "magnitude-asc": f"{MAGNITUDE_OR_8_SQL}, time, id",
}


@dataclass(frozen=True, slots=True)
class Extract:
    """Rows of the `earthquakes` view. Read them inside a `snapshot`."""

    selection: Selection
    order: Order = "time-asc"
    skip: int = 0
    limit: int | None = None
    located_only: bool = False
    with_other_origins: bool = False  # adds `other_origins`: rows of the `origins` view
    with_mechanisms: bool = False  # adds `mechanisms`, from that view, to those that have any

    async def count(self, connection: Connection, most: int | None = None) -> int:
        sql, arguments = self._query("NULL::integer", most)
        return int(await connection.fetchval(SQL["count"].format(rows=sql), *arguments))

    async def first(self, connection: Connection, most: int) -> Rows:
        sql, arguments = self._query(_ORDERS[self.order], most)
        return await self._completed(connection, await connection.fetch(sql, *arguments))

    async def first_if_quick(self, connection: Connection, most: int) -> Rows | None:
        """None if the planner expects it to take long, or it does. The snapshot is then spent."""
        sql, arguments = self._query(_ORDERS[self.order], most)
        plan = await connection.fetchval(SQL["plan"].format(rows=sql), *arguments)
        if json.loads(plan)[0]["Plan"]["Total Cost"] > QUICK_COST:
            return None
        await connection.execute(SQL["time_limit"], str(round(1000 * QUICK_S)))
        try:
            return await self.first(connection, most)
        except asyncpg.QueryCanceledError:
            return None

    async def batches(self, connection: Connection, size: int) -> AsyncIterator[Rows]:
        sql, arguments = self._query(_ORDERS[self.order], None)
        cursor = await connection.cursor(sql, *arguments)
        while records := await cursor.fetch(size):
            yield await self._completed(connection, records)

    def _query(self, order: str, most: int | None) -> Query:
        sql, arguments = earthquakes_query(self.selection)
        limit = min((each for each in (self.limit, most) if each is not None), default=None)
        paged = SQL["page"].format(
            earthquakes=sql,
            wanted="latitude IS NOT NULL" if self.located_only else "true",
            order=order,
            skip=f"${len(arguments) + 1}",
            limit=f"${len(arguments) + 2}",
        )
        return Query(paged, [*arguments, self.skip, limit])

    async def _completed(self, connection: Connection, records: Sequence[Any]) -> Rows:
        rows = cast(Rows, records)
        if self.with_other_origins:
            rows = await self._with_other_origins(connection, rows)
        return await _with_mechanisms(connection, rows) if self.with_mechanisms else rows

    async def _with_other_origins(self, connection: Connection, records: Rows) -> Rows:
        others = defaultdict(list)
        shown = {record["id"]: record for record in records}
        origins = await connection.fetch(SQL["other_origins"], list(shown), self.selection.agency)
        for origin in cast(Rows, origins):
            if not _is_shown(origin, shown[origin["earthquake_id"]]):
                others[origin["earthquake_id"]].append(origin)
        return [{**record, "other_origins": others[record["id"]]} for record in records]


async def _with_mechanisms(connection: Connection, rows: Rows) -> Rows:
    found = defaultdict(list)
    for mechanism in await connection.fetch(SQL["mechanisms"], [row["id"] for row in rows]):
        found[mechanism["earthquake_id"]].append(mechanism)
    return [{**row, "mechanisms": found[row["id"]]} if row["id"] in found else row for row in rows]


def _is_shown(origin: Mapping[str, Any], earthquake: Mapping[str, Any]) -> bool:
    """Whether an origin that is not preferred gives the row its values, as `agency` can make it."""
    return origin["catalog"] == earthquake["agency"] != JMA and all(
        origin[name] == earthquake[name] for name in ("time", "latitude", "longitude", "magnitude")
    )


@asynccontextmanager
async def snapshot(connection: Connection) -> AsyncIterator[None]:
    """One state of the catalog for the whole block. It holds up no writer."""
    async with connection.transaction(isolation="repeatable_read", readonly=True):
        await connection.execute(SQL["prepare"])
        yield


async def source_names(connection: Connection) -> list[str]:
    """What an earthquake's `source` can be in this catalog."""
    return [row["source"] for row in await connection.fetch(SQL["sources"])]
