"""Choosing what the experiment has stored, for a chart."""

from typing import Any

from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.experiment.store.forecasts import StoredForecastError

SQL = statements(__file__)


async def newest_forecast(
    connection: Connection,
    model: str | None,
    region: str | None,
    class_name: str | None,
    *,
    tested: bool,
) -> int:
    """The id of the newest that has begun. With `tested`, a finished round goes first."""
    id: int | None = await connection.fetchval(SQL["newest"], model, region, class_name, tested)
    if id is None:
        raise StoredForecastError(_nothing("stored forecast", model, region, class_name))
    return id


async def round_scores(
    connection: Connection, region: str | None, class_name: str | None
) -> list[dict[str, Any]]:
    """The latest evaluation of each round, under the keys of `jmafeed evaluate --json`."""
    rows = await connection.fetch(SQL["scores"], region, class_name)
    if not rows:
        raise StoredForecastError(_nothing("scored round", region, class_name))
    return list(map(dict, rows))


def _nothing(what: str, *names: str | None) -> str:
    if named := ", ".join(filter(None, names)):
        return f"there is no {what} of {named}; `jmafeed forecasts` lists what is stored"
    return (
        f"there is no {what} yet: `jmafeed run` makes them once bulletins are imported, "
        "and --file draws your own"
    )
