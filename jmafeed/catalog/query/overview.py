"""The catalog in a few numbers, for `jmafeed status`."""

from collections.abc import Collection
from typing import Any

from jmafeed.catalog.log import consumer_lags, last_seq
from jmafeed.catalog.query.coverage import load_coverage
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements

SQL = statements(__file__)


async def overview(connection: Connection, sinks: Collection[str]) -> dict[str, Any]:
    """A sink that is not among `sinks` keeps its cursor, in case it returns, but is left out."""

    async def rows(name: str) -> list[dict[str, Any]]:
        return [dict(row) for row in await connection.fetch(SQL[name])]

    outcomes = {row["outcome"]: row["count"] for row in await rows("outcomes")}
    return {
        "telegrams": dict.fromkeys(("accepted", "ignored", "rejected"), 0) | outcomes,
        **(await rows("totals"))[0],
        "last_seq": await last_seq(connection),
        "coverage": await load_coverage(connection),
        "consumer_lags": {
            name: lag
            for name, lag in (await consumer_lags(connection)).items()
            if name in sinks or name == "experiment"
        },
        "recent_rejections": await rows("rejections"),
    }
