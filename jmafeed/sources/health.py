"""How a source is doing, told the same way to the log, the metrics and `jmafeed status`."""

import logging
from dataclasses import replace

from prometheus_client import Gauge

from jmafeed.domain.vocabulary import Clock
from jmafeed.sources.source import Health, Source

log = logging.getLogger(__name__)

UP = Gauge(
    "jmafeed_source_up",
    "Whether the source is working. With several sockets or lines, whether any is.",
    ["source"],
)
LAST_SUCCESS = Gauge(
    "jmafeed_source_last_success_timestamp_seconds",
    "When the source last polled, scanned or heard from its server; 0 if it never has.",
    ["source"],
)
RETRY_BACKLOG = Gauge(
    "jmafeed_source_retry_backlog",
    "Telegrams, files or days that the source knows of and has not delivered yet. "
    "For daily_list, whose newest days are not out yet, 1 or 2 is normal.",
    ["source"],
)
CATCHING_UP = Gauge(
    "jmafeed_source_catching_up",
    "Whether the source is behind: after a backlog, a gap, or a database that came back short.",
    ["source"],
)

STARTING = "starting"  # the detail until the first success or failure


class HealthTracker:
    """The health of one feed, socket or folder. A fault is logged once, not at every retry."""

    def __init__(self, name: str, clock: Clock) -> None:
        self._clock = clock
        self._faulty = False
        self.health = Health(name, ok=False, detail=STARTING)

    def working(self, detail: str) -> None:
        if self._faulty:
            log.info("%s works again: %s", self.health.name, detail)
        self._faulty = False
        self.health = Health(self.health.name, True, detail, self._clock())

    def failing(self, detail: str) -> None:
        if detail != self.health.detail:
            log.warning("%s: %s", self.health.name, detail)
        self._faulty = True
        self.health = Health(self.health.name, False, detail, self.health.last_success)


def with_backlog(health: Health, backlog: int, missing: str | None) -> Health:
    """Add what is missing, if anything is. It takes the place of a detail that is no fault."""
    if missing is None:
        return health
    detail = missing if health.ok else health.detail
    return replace(health, detail=detail, missing=missing, backlog=backlog)


def export_catching_up(source: Source) -> None:
    CATCHING_UP.labels(source.name).set_function(
        lambda: any(health.missing for health in source.health())
    )


def export_health(source: str, *trackers: HealthTracker) -> None:
    """Let the metrics show a source as up for as long as any of its trackers is."""

    def last_success() -> float:
        times = (tracker.health.last_success for tracker in trackers)
        return max((time.timestamp() for time in times if time), default=0)

    UP.labels(source).set_function(lambda: any(tracker.health.ok for tracker in trackers))
    LAST_SUCCESS.labels(source).set_function(last_success)
