"""The jobs that fit models and issue forecasts. Each returns when it should run again, if ever."""

import logging
from collections.abc import Iterable
from datetime import datetime, timedelta

from jmafeed.catalog.forecast_events import ForecastKind
from jmafeed.database.connections import Connection
from jmafeed.experiment.context import WorkerContext, compute
from jmafeed.experiment.jobs.fitting import UPDATE_CLASS, Fit, fit_for, update_region
from jmafeed.experiment.live_catalog import Snapshot
from jmafeed.experiment.planning import IMPORT_WAIT, NEXT_24_HOURS
from jmafeed.experiment.store import forecasts
from jmafeed.experiment.store.frozen import freeze
from jmafeed.experiment.store.queue import Job, is_importing
from jmafeed.experiment.store.renewal import store_sources
from jmafeed.forecast.errors import TooLittleCatalog
from jmafeed.forecast.formats.packing import as_stored
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import ScheduledForecast
from jmafeed.forecast.models.registry import make_forecast, resolve_model
from jmafeed.forecast.renewal.model import SUFFIX, with_renewal

log = logging.getLogger(__name__)

CHECK_UPDATE_FIT_EVERY = timedelta(days=1)


async def fit_ahead(
    connection: Connection, context: WorkerContext, job: Job, known: Snapshot
) -> datetime | None:
    if job.subject == NEXT_24_HOURS:
        await _update_fit(connection, context, context.regions.values(), known, allow_stale=False)
        return context.clock() + CHECK_UPDATE_FIT_EVERY
    await _round_fit(
        connection, context, ScheduledForecast.of_subject(job.subject), known, allow_stale=False
    )
    return None


async def issue_round(
    connection: Connection, context: WorkerContext, job: Job, known: Snapshot
) -> datetime | None:
    entry = ScheduledForecast.of_subject(job.subject)
    if entry.model.endswith(SUFFIX) and not context.renewal_sources:
        return None  # queued before the setting was taken away
    in_time = context.clock() < entry.window.start
    if not in_time and await is_importing(connection):
        return context.clock() + IMPORT_WAIT
    round, fit = await _round_fit(connection, context, entry, known, allow_stale=in_time)
    await _issue(connection, context, ForecastKind.ROUND, entry.model, round, fit, known)
    return None


async def issue_update(
    connection: Connection, context: WorkerContext, job: Job, known: Snapshot
) -> None:
    answered = await forecasts.updated_through(connection)
    if answered >= job.last_seq:
        return
    trigger_seq = job.first_seq if job.first_seq > answered else job.last_seq
    model, regions = context.settings.update_model, context.regions.values()
    # A region that has a fit goes first, so that only the very first update can wait for one.
    fitted = await update_region(connection, model, regions, context.clock())
    choice = [context.region(fitted)] if fitted else regions
    region, fit = await _update_fit(connection, context, choice, known, allow_stale=True)
    # If that took a new fit, the catalog has moved on.
    known = await context.catalog.current(connection)
    round = _next_24_hours(region, context.clock())
    await _issue(connection, context, ForecastKind.UPDATE, model, round, fit, known, trigger_seq)


async def _round_fit(
    connection: Connection,
    context: WorkerContext,
    entry: ScheduledForecast,
    known: Snapshot,
    *,
    allow_stale: bool,
) -> tuple[Round, Fit]:
    round = Round.of(context.region(entry.region), entry.class_name, entry.window.start)
    model = entry.model.removesuffix(SUFFIX)  # one fit serves with and without renewal
    asked = model, entry.class_name, round, known.earthquakes, context.clock()
    return round, await fit_for(connection, *asked, allow_stale=allow_stale)


async def _update_fit(
    connection: Connection,
    context: WorkerContext,
    regions: Iterable[ForecastRegion],
    known: Snapshot,
    *,
    allow_stale: bool,
) -> tuple[ForecastRegion, Fit]:
    """For the first of the regions that there is enough catalog for."""
    now, refusals = context.clock(), []
    for region in regions:
        round = _next_24_hours(region, now)
        asked = context.settings.update_model, UPDATE_CLASS, round, known.earthquakes, now
        try:
            return region, await fit_for(connection, *asked, allow_stale=allow_stale)
        except TooLittleCatalog as refusal:
            refusals.append(refusal)
    raise refusals[0]


def _next_24_hours(region: ForecastRegion, now: datetime) -> Round:
    return Round.of(region, UPDATE_CLASS, now.replace(microsecond=0) + timedelta(seconds=1))


async def _issue(
    connection: Connection,
    context: WorkerContext,
    kind: ForecastKind,
    model: str,
    round: Round,
    fit: Fit,
    known: Snapshot,
    trigger_seq: int | None = None,
) -> None:
    sources = context.renewal_sources if model.endswith(SUFFIX) else ()
    named = with_renewal(resolve_model(model.removesuffix(SUFFIX)), sources) if sources else model
    made = await compute(lambda: make_forecast(named, known.earthquakes, round, fit.parameters))
    made = as_stored(made)
    fit_id = await store_sources(connection, made, sources) if sources else fit.id
    issued = await freeze(
        connection, made, kind, known.seq, context.clock, fit_id=fit_id, trigger_seq=trigger_seq
    )
    if issued:
        late = "retrospective " if issued.retrospective else ""
        what = f"{late}{kind} {issued.id}: {model} for {round.region.label}, {round.window}"
        log.info("issued %s, expecting %.3g earthquakes", what, issued.expected)
