"""From the calendar and the event log to jobs in the queue.

One worker plans at a time. The jobs and the cursor commit together, so no event is planned for
twice, and none is missed.
"""

from datetime import datetime, timedelta

from jmafeed.catalog.event_types import EarthquakeState
from jmafeed.catalog.forecast_events import ForecastIssued, ForecastKind
from jmafeed.catalog.log import advance_cursor, last_seq
from jmafeed.catalog.query.changes import changed_spans
from jmafeed.database.connections import Connection
from jmafeed.experiment import timetable, triggers
from jmafeed.experiment.context import WorkerContext
from jmafeed.experiment.jobs.fitting import update_region
from jmafeed.experiment.live_catalog import LEAST_MAGNITUDE
from jmafeed.experiment.store import forecasts, outlooks, queue
from jmafeed.experiment.store.queue import JobKind, PlanningEvent, Priority, Request
from jmafeed.experiment.timetable import CATCH_UP
from jmafeed.forecast.models.registry import BASELINE

CONSUMER = "experiment"
NEXT_24_HOURS = "next 24 hours"
EVENTS_AT_ONCE = 1000

# A run answers every request made before it, so each wait makes one job of a burst.
NEW_EARTHQUAKE_WAIT = timedelta(seconds=0.2)
REVISION_WAIT = timedelta(seconds=30)
SCORING_WAIT = timedelta(seconds=5)
# Bulletins come in runs, and a round that was frozen after the first could never learn the rest.
IMPORT_WAIT = timedelta(seconds=5)
NO_LONGER_SIGNIFICANT = "withdrawn"


async def plan_rounds(connection: Connection, context: WorkerContext) -> bool:
    """Queue every round that is neither issued nor queued. False if another worker is planning."""
    now, settings, regions = context.clock(), context.settings, context.regions.values()
    region = await update_region(connection, settings.update_model, regions, now)
    async with connection.transaction():
        if await queue.lock_cursor(connection, CONSUMER) is None:
            return False
        await queue.expire(connection, now, triggers_before=now - 2 * triggers.RECENT)
        # Read in this order, a job that ends meanwhile shows in at least one of the two.
        queued = await queue.queued(connection)
        issued = await forecasts.issued_rounds(connection, now - CATCH_UP)
        began_at = await forecasts.began_at(connection)
        since = max(began_at, now - CATCH_UP) if began_at else now
        wanted = [
            request
            for entry in timetable.scheduled_forecasts(settings, region, min(since, now), now)
            if entry not in issued and (JobKind.ROUND, entry.subject) not in queued
            for request in timetable.requests_for(entry, now, CATCH_UP if began_at else timedelta())
        ]
        if (JobKind.FIT, NEXT_24_HOURS) not in queued:
            wanted.append(_fit_for_updates(0, now))
        elif region is None:
            # After an upgrade or a change of settings, the daily check of the fit is too far off.
            await queue.bring_forward(connection, JobKind.FIT, NEXT_24_HOURS, now)
        await queue.request(connection, *wanted)
    return True


async def plan_for_events(
    connection: Connection, context: WorkerContext, *, waits: bool = True
) -> bool:
    """Queue what the next events call for. False if there are none, or another worker has them."""
    now = context.clock()

    def after(wait: timedelta) -> datetime:
        return now + wait if waits else now

    async with connection.transaction():
        cursor = await queue.lock_cursor(connection, CONSUMER)
        if cursor is None or cursor >= (newest := await last_seq(connection)):
            return False
        through = min(newest, cursor + EVENTS_AT_ONCE)
        spans = await changed_spans(connection, cursor, through, LEAST_MAGNITUDE)
        for event in await queue.events_to_plan_for(connection, cursor, through):
            if event.type == "catalog.imported":
                await queue.resume_after_import(connection, after(IMPORT_WAIT))
                await queue.request(connection, _fit_for_updates(event.seq, after(IMPORT_WAIT)))
            elif event.type == "forecast.issued":
                spans += _newly_comparable(ForecastIssued(**event.data))
            elif wait := await _update_wait(connection, context, event, now):
                due = after(wait), now + triggers.RECENT
                update = Request(JobKind.UPDATE, NEXT_24_HOURS, event.seq, Priority.UPDATE, *due)
                outlook = outlook_request(_earthquake_id(event), event.seq, after(wait))
                await queue.request(connection, update, outlook)
        await queue.request_evaluations(connection, spans, through, after(SCORING_WAIT))
        await outlooks.request_scores(connection, spans, through, after(SCORING_WAIT))
        await advance_cursor(connection, CONSUMER, through)
    return True


def outlook_request(earthquake_id: int, seq: int, due_at: datetime) -> Request:
    return Request(JobKind.OUTLOOK, str(earthquake_id), seq, Priority.OUTLOOK, due_at)


def _earthquake_id(event: PlanningEvent) -> int:
    """Of the earthquake that an event changes. In a merge, that is the one which ends."""
    return int(event.data.get("merged_id", event.data["id"]))


def _fit_for_updates(seq: int, due_at: datetime) -> Request:
    return Request(JobKind.FIT, NEXT_24_HOURS, seq, Priority.FIT_FOR_UPDATES, due_at)


def _newly_comparable(issued: ForecastIssued) -> list[tuple[datetime, datetime]]:
    """Forecasts that were scored before a late baseline came can now be given their gain."""
    is_baseline = issued.kind == ForecastKind.ROUND and issued.model == BASELINE
    return [(issued.starts_at, issued.ends_at)] if is_baseline and issued.retrospective else []


async def _update_wait(
    connection: Connection, context: WorkerContext, event: PlanningEvent, now: datetime
) -> timedelta | None:
    """How soon this event calls for an update, if at all. Notes what it says of its earthquake."""
    id, estimate = _earthquake_id(event), None
    if event.type in ("earthquake.created", "earthquake.updated"):
        least = context.settings.update_min_magnitude
        estimate = triggers.estimate(
            EarthquakeState(**event.data), least, context.regions.values(), now
        )
    noted = await queue.trigger_estimate(connection, id)
    if (estimate or NO_LONGER_SIGNIFICANT) == (noted or NO_LONGER_SIGNIFICANT):
        return None
    await queue.note_trigger(connection, id, now, estimate or NO_LONGER_SIGNIFICANT)
    return REVISION_WAIT if noted else NEW_EARTHQUAKE_WAIT
