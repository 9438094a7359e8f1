"""Storing and finding forecasts and evaluations. Arrays pass through as bytes: no numpy."""

import asyncio
import hashlib
import zlib
from datetime import datetime
from typing import Any, NamedTuple

from jmafeed.catalog.forecast_events import EvaluationCompleted, ForecastIssued, ForecastKind
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.errors import JmafeedError
from jmafeed.experiment.store.queue import Priority
from jmafeed.forecast.grid.schedule import ScheduledForecast, Window

SQL = statements(__file__)

# Higher levels take twice as long over rates, and save a hundredth.
DEFLATE_LEVEL = 4


class StoredForecastError(JmafeedError):
    """A stored forecast is missing or damaged, or another is in its place."""


class FitSeries(NamedTuple):
    """The rounds that can share fitted parameters."""

    model: str
    version: str
    grid: bytes
    class_name: str


class FitRow(NamedTuple):
    """A stored fit. `earthquakes` is how many the catalog held before `learned_until`."""

    id: int
    learned_until: datetime
    earthquakes: int
    parameters_digest: bytes


class ForecastRow(ForecastIssued):
    """A row of the `forecasts` view, with the digests by which to ask for its blobs."""

    grid_digest: bytes
    rates_digest: bytes
    parameters_digest: bytes | None

    @property
    def window(self) -> Window:
        return Window(self.starts_at, self.ends_at)


class ExperimentTotals(NamedTuple):
    """What the metrics show. The first two are by kind of forecast."""

    forecasts: dict[str, int]
    last_issued_s: dict[str, float]
    update_delay_s: float
    evaluations: int
    stored_bytes: int


async def put_blob(connection: Connection, content: bytes) -> bytes:
    """Returns the digest by which to ask for it."""
    digest = hashlib.sha256(content).digest()
    if not await connection.fetchval(SQL["has_blob"], digest):
        deflated = await asyncio.to_thread(zlib.compress, content, DEFLATE_LEVEL)
        await connection.execute(SQL["put_blob"], digest, deflated)
    return digest


async def get_blob(connection: Connection, digest: bytes) -> bytes:
    try:
        content = zlib.decompress(await connection.fetchval(SQL["blob"], digest))
    except zlib.error:
        content = b""
    if hashlib.sha256(content).digest() != digest:
        raise StoredForecastError("a stored forecast no longer matches its hash")
    return content


async def put_fit(
    connection: Connection,
    series: FitSeries,
    learned_until: datetime,
    earthquakes: int,
    parameters: bytes,
    summary: dict[str, Any],
) -> int:
    values = *series, learned_until, earthquakes, await put_blob(connection, parameters), summary
    return int(await connection.fetchval(SQL["put_fit"], *values))


async def newest_fit(connection: Connection, series: FitSeries, start: datetime) -> FitRow | None:
    """The newest fit that saw nothing from `start` on, or None."""
    row = await connection.fetchrow(SQL["newest_fit"], *series, start)
    return FitRow(**row) if row else None


async def next_id(connection: Connection, table: str) -> int:
    return int(await connection.fetchval(SQL["next_id"], table))


async def put_forecast(
    connection: Connection,
    issued: ForecastIssued,
    grid: bytes,
    rates: bytes,
    fit_id: int | None,
    evaluate_at: datetime,
) -> bool:
    """Store it, announce it and ask for its evaluation. False if its round already has one."""
    private = {
        "sha256": rf"\x{issued.sha256}",
        "grid": rf"\x{grid.hex()}",
        "rates": rf"\x{rates.hex()}",
        "fit_id": fit_id,
    }
    public = issued.model_dump(mode="json", by_alias=True)
    arguments = public, private, evaluate_at, Priority.EVALUATION
    return bool(await connection.fetch(SQL["put_forecast"], *arguments))


async def put_evaluation(connection: Connection, done: EvaluationCompleted, basis: bytes) -> None:
    public = done.model_dump(mode="json", by_alias=True)
    await connection.execute(SQL["put_evaluation"], public, {"basis": rf"\x{basis.hex()}"})


async def forecast_row(connection: Connection, id: int) -> ForecastRow:
    row = await connection.fetchrow(SQL["forecast"], id) if 0 < id < 2**63 else None
    if row is None:
        raise StoredForecastError(f"there is no forecast {id}; `jmafeed forecasts` lists them")
    return ForecastRow.model_validate(dict(row))


async def forecast_of_round(
    connection: Connection,
    kind: ForecastKind,
    model: str,
    region: str,
    window: tuple[datetime, datetime],
    min_magnitude: float,
) -> int | None:
    id: int | None = await connection.fetchval(
        SQL["of_round"], kind, model, region, *window, min_magnitude
    )
    return id


async def issued_rounds(connection: Connection, ending_after: datetime) -> set[ScheduledForecast]:
    return {
        ScheduledForecast(**row)
        for row in await connection.fetch(SQL["issued_rounds"], ending_after)
    }


async def ended_hours(connection: Connection, midnight: datetime, now: datetime) -> list[int]:
    """The ids of the hourly forecasts that start in the day from `midnight`, and have ended."""
    return [row["id"] for row in await connection.fetch(SQL["ended_hours"], midnight, now)]


async def began_at(connection: Connection) -> datetime | None:
    """When this database's first round was issued."""
    time: datetime | None = await connection.fetchval(SQL["began_at"])
    return time


async def updated_through(connection: Connection) -> int:
    """The last event that the newest next-24-hours update took into account."""
    return int(await connection.fetchval(SQL["updated_through"]) or 0)


async def latest_basis(connection: Connection, forecast_id: int) -> bytes | None:
    basis: bytes | None = await connection.fetchval(SQL["latest_basis"], forecast_id)
    return basis


async def list_forecasts(connection: Connection, ending_after: datetime) -> list[dict[str, Any]]:
    """Rows of the `forecasts` view, each with the main figures of its latest evaluation."""
    return [dict(row) for row in await connection.fetch(SQL["listing"], ending_after)]


async def experiment_totals(connection: Connection) -> ExperimentTotals:
    (row,) = await connection.fetch(SQL["totals"])
    return ExperimentTotals(**row)
