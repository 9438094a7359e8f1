"""The job that tests a stored forecast against the catalog as it stands."""

import hashlib
from dataclasses import replace
from datetime import UTC, datetime

from jmafeed.catalog.forecast_events import EvaluationCompleted, ForecastKind
from jmafeed.catalog.query.coverage import load_coverage
from jmafeed.database.connections import Connection
from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.domain.vocabulary import Quality
from jmafeed.experiment.context import WorkerContext, compute
from jmafeed.experiment.live_catalog import Snapshot
from jmafeed.experiment.store import forecasts
from jmafeed.experiment.store.forecasts import ForecastRow
from jmafeed.experiment.store.frozen import load_forecast, load_round
from jmafeed.experiment.store.queue import Job
from jmafeed.forecast.evaluation.comparison import difference
from jmafeed.forecast.evaluation.observed import observe
from jmafeed.forecast.evaluation.suite import covered_share, evaluate
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import HOURLY
from jmafeed.forecast.models.learning import before
from jmafeed.forecast.models.registry import BASELINE


async def score(
    connection: Connection, context: WorkerContext, job: Job, known: Snapshot
) -> datetime | None:
    """Test one forecast, or all of a day's hourly ones. Returns when to run once more."""
    if job.subject.isdigit():
        return await _score(connection, int(job.subject), known, context.clock())
    midnight = datetime.fromisoformat(job.subject).replace(tzinfo=UTC)
    for id in await forecasts.ended_hours(connection, midnight, context.clock()):
        await _score(connection, id, known, context.clock())
    return None


async def _score(
    connection: Connection, id: int, known: Snapshot, now: datetime
) -> datetime | None:
    """Stores nothing if the result would be the last one again."""
    row = await forecasts.forecast_row(connection, id)
    round = await load_round(connection, row)
    start, end = round.window
    again_at = end if now < end else None
    if now <= start:
        return again_at

    against_id = await baseline_of(connection, row)
    quality = await _catalog_quality(connection, round, known.earthquakes)
    # Most hours are empty, and a year's final bulletin would otherwise announce each of them again.
    is_empty_hour = row.class_name == HOURLY and not len(observe(known.earthquakes, round))
    listed_by = None if is_empty_hour else quality.value
    basis = _basis(round, known.earthquakes, now, against_id, listed_by)
    if basis == await forecasts.latest_basis(connection, id):
        return again_at

    forecast = await load_forecast(connection, id)
    against = await load_forecast(connection, against_id) if against_id else None
    if against and difference(forecast, against):
        against = None
    result = await compute(lambda: evaluate(forecast, known.earthquakes, against, now=now))
    figures = result.as_json()
    own = {
        "id": await forecasts.next_id(connection, "evaluations"),
        "forecast_id": id,
        "against_id": against_id if against else None,
        "evaluated_at": now,
        "catalog_seq": known.seq,
        "catalog_quality": quality if result.covered_share == 1 else "rapid",
        "information_gain": figures["tests"].get("T", {}).get("information_gain"),
    }
    completed = EvaluationCompleted.model_validate(row.model_dump() | figures | own)
    await forecasts.put_evaluation(connection, completed, basis)
    return again_at


async def baseline_of(connection: Connection, row: ForecastRow) -> int | None:
    """The id of the uniform forecast of the same round, unless there is none or this is it."""
    id = await forecasts.forecast_of_round(
        connection, ForecastKind.ROUND, BASELINE, row.region, row.window, row.min_magnitude
    )
    return None if id == row.id else id


async def _catalog_quality(connection: Connection, round: Round, catalog: Hypocentres) -> Quality:
    """That of the bulletins which are complete for the whole round, or rapid if none are."""
    if covered_share(catalog, round) < 1:
        return Quality.RAPID
    final = replace(catalog, coverage=tuple(await load_coverage(connection, None, Quality.FINAL)))
    return Quality.FINAL if covered_share(final, round) == 1 else Quality.PROVISIONAL


def _basis(round: Round, catalog: Hypocentres, now: datetime, *others: object) -> bytes:
    """A digest of what the result depends on, with time counted in whole days."""
    so_far = before(catalog, now)
    observed = observe(so_far, round)
    bins = sorted(zip(observed.cell.tolist(), observed.magnitude_bin.tolist(), strict=True))
    days = (now - round.window.start).days if now < round.window.end else None
    return hashlib.sha256(
        repr((bins, days, covered_share(so_far, round), others)).encode()
    ).digest()
