"""What operators watch of the way from a source to the catalog."""

from prometheus_client import Counter, Gauge, Histogram

from jmafeed.catalog.write.telegrams import AppendResult
from jmafeed.telegram.reports import MODELLED_TYPES, Report

_WORK_BUCKETS_S = (0.0005, 0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5)

TELEGRAMS = Counter(
    "jmafeed_telegrams",
    "Telegrams that reached the database: accepted, ignored, rejected or repeated.",
    ["source", "type", "outcome"],
)
DELAY = Histogram(
    "jmafeed_telegram_delay_seconds",
    "From JMA's issue time to the commit, for new accepted telegrams.",
    ["source"],
    buckets=(0.5, 1, 2, 5, 10, 30, 60, 120, 180, 300, 600, 3600),
)
PARSE = Histogram(
    "jmafeed_parse_duration_seconds", "Time to parse a telegram.", buckets=_WORK_BUCKETS_S
)
COMMIT = Histogram(
    "jmafeed_commit_duration_seconds", "Time of a telegram's transaction.", buckets=_WORK_BUCKETS_S
)
DATABASE_UP = Gauge("jmafeed_database_up", "1 while the database takes telegrams.")
SPOOL = Gauge("jmafeed_spool_telegrams", "Telegrams waiting on disk for the database.")
SPOOL_ERRORS = Counter("jmafeed_spool_errors", "Failed writes to the spool, as on a full disk.")


def type_label(report: Report | None) -> str:
    if report is None:
        return "unknown"
    return report.type if report.type in MODELLED_TYPES else "other"


def start_at_zero(source: str) -> None:
    """A counter that first appears at 1 shows no increase, and the first rejection must alert."""
    TELEGRAMS.labels(source, type_label(None), AppendResult.REJECTED)
    DELAY.labels(source)
