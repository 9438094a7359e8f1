"""The experiment's gauges. They are read from the database, so they count every worker."""

from prometheus_client import Gauge

from jmafeed.catalog.forecast_events import ForecastKind
from jmafeed.database.connections import Connection
from jmafeed.domain.vocabulary import Clock, utc_now
from jmafeed.experiment.store.forecasts import experiment_totals
from jmafeed.experiment.store.queue import count_workers, missed_rounds, queue_lengths

WORKERS = Gauge("jmafeed_experiment_workers", "Workers connected to this database.")
JOBS = Gauge(
    "jmafeed_experiment_jobs",
    "Jobs by state: due, failed (to be retried), or waiting for more catalog.",
    ["kind", "state"],
)
OVERDUE = Gauge("jmafeed_experiment_overdue_seconds", "How long the oldest due job has waited.")
MISSED = Gauge(
    "jmafeed_experiment_missed_rounds", "Forecasts of rounds that are due and not issued."
)
FORECASTS = Gauge("jmafeed_forecasts", "Stored forecasts.", ["kind"])
LAST_ISSUED = Gauge(
    "jmafeed_forecast_last_issued_timestamp_seconds",
    "When the newest forecast was issued; 0 before the first.",
    ["kind"],
)
UPDATE_DELAY = Gauge(
    "jmafeed_forecast_update_delay_seconds",
    "From the event that triggered the newest next-24-hours update to its issue.",
)
EVALUATIONS = Gauge("jmafeed_evaluations", "Stored evaluations.")
STORED = Gauge("jmafeed_experiment_stored_bytes", "Disk space of forecasts and evaluations.")


async def refresh(connection: Connection, clock: Clock = utc_now) -> None:
    now = clock()
    WORKERS.set(await count_workers(connection))
    queues = await queue_lengths(connection, now)
    for queue in queues:
        JOBS.labels(queue.kind, "due").set(queue.due)
        JOBS.labels(queue.kind, "failed").set(queue.failed)
        JOBS.labels(queue.kind, "waiting").set(queue.waiting)
    OVERDUE.set(max(queue.overdue_s for queue in queues))
    MISSED.set(len(await missed_rounds(connection)))

    totals = await experiment_totals(connection)
    for kind in ForecastKind:
        FORECASTS.labels(kind).set(totals.forecasts.get(kind, 0))
        LAST_ISSUED.labels(kind).set(totals.last_issued_s.get(kind, 0))
    UPDATE_DELAY.set(totals.update_delay_s)
    EVALUATIONS.set(totals.evaluations)
    STORED.set(totals.stored_bytes)
