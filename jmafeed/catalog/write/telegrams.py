"""Appending one telegram: its bytes, what they say, the revisions and the events, in one commit."""

import logging
from datetime import UTC, datetime
from enum import StrEnum
from typing import NamedTuple, TypeGuard

from jmafeed.catalog.association import dossier
from jmafeed.catalog.association.grouping import Group
from jmafeed.catalog.association.revision import Change, announcements, changes
from jmafeed.catalog.event_types import Rejection
from jmafeed.catalog.log import NewEvent, emit
from jmafeed.catalog.write import neighbourhood
from jmafeed.catalog.write.mismatches import warn_of_mismatches
from jmafeed.catalog.write.neighbourhood import LOCK_MARGIN, MARGIN_S
from jmafeed.catalog.write.report_events import report_events
from jmafeed.catalog.write.reports import StoredReport, store_report
from jmafeed.catalog.write.rows import DossierRow, stored_revision
from jmafeed.database.connections import Connection, DatabaseUnavailable, database_errors
from jmafeed.database.statements import statements
from jmafeed.sources.source import Arrival
from jmafeed.telegram.digest import of_bytes
from jmafeed.telegram.parser import Examined, examine
from jmafeed.telegram.reports import Report, SeismicReport

log = logging.getLogger(__name__)
SQL = statements(__file__)

# Telegrams with no day of their own lock this one. Taking some lock makes even a repeat wait for a
# synchronous standby, so "already stored" is never said of a row that a failover would lose.
_NO_DAY = datetime(1, 1, 2, 12, tzinfo=UTC)


class AppendResult(StrEnum):
    ACCEPTED = "accepted"
    IGNORED = "ignored"
    REJECTED = "rejected"
    REPEATED = "repeated"


class Heading(NamedTuple):
    """The columns of `telegrams` that are derived from the bytes, in the order of the queries."""

    digest: bytes | None
    outcome: AppendResult
    problem: str | None
    type: str | None = None
    title: str | None = None
    status: str | None = None
    info_type: str | None = None
    jma_event_id: str | None = None
    serial: int | None = None
    issued_at: datetime | None = None


def examine_safely(raw: bytes) -> Examined:
    """Like `examine`, but a bug in the parser is a rejection too."""
    try:
        return examine(raw)
    except Exception as error:
        log.exception("the parser failed")
        return Examined(of_bytes(raw), None, internal_problem(error))


def internal_problem(error: Exception) -> str:
    return f"internal error ({type(error).__name__}: {error}); after a fix, run jmafeed db rebuild"


async def append(connection: Connection, arrival: Arrival, examined: Examined) -> AppendResult:
    """Store a telegram, as rejected if a fault of this program keeps it out.

    Any error from the database raises `DatabaseUnavailable`, so that it is tried again.
    """
    try:
        with database_errors(connection):
            return await _append(connection, arrival, examined)
    except DatabaseUnavailable:
        raise
    except Exception as error:
        log.exception("could not store a telegram from %s", arrival.source)
        failed = Examined(examined.digest, None, internal_problem(error))
    with database_errors(connection):
        return await _append(connection, arrival, failed)


async def _append(connection: Connection, arrival: Arrival, examined: Examined) -> AppendResult:
    report = examined.report
    detected = locked_time(report.jma_event_id if is_live(report) else None)
    async with connection.transaction():
        (inserted,) = await connection.fetch(
            SQL["insert"],
            detected - LOCK_MARGIN,
            detected + LOCK_MARGIN,
            arrival.source,
            arrival.reference and _storable(arrival.reference),
            arrival.received_at,
            arrival.raw,
            *heading(examined),
        )
        now: datetime = inserted["now"]
        telegram_id: int | None = inserted["id"]
        if telegram_id is None:
            return AppendResult.REPEATED
        if report is None:
            problem = _storable(examined.problem or "")
            rejection = Rejection(telegram_id=telegram_id, source=arrival.source, problem=problem)
            await emit(connection, [NewEvent("telegram.rejected", telegram_id, rejection)])
        elif is_live(report):
            summary = dossier.summarise(report, telegram_id, examined.digest)
            stored = await store_report(connection, report, summary)
            await emit(connection, await _apply(connection, report, summary, stored, now))
    if is_live(report):
        warn_of_mismatches(report, stored.mismatches)
    return outcome_of(report)


async def _apply(
    connection: Connection,
    report: SeismicReport,
    summary: dossier.Summary,
    stored: StoredReport,
    now: datetime,
) -> list[NewEvent]:
    """Revise what a stored report changes. Returns the events, of which its own is the last."""
    row = stored.dossier
    in_force = dossier.with_report(row["in_force"], report.type, summary)
    made = []
    if in_force is not row["in_force"]:
        made = await _revise(connection, row, in_force, now)
    earthquake_id = (row["latest"]["merged_into"] if row["latest"] else None) or row["id"]
    for change in made:
        if change.id == row["id"]:
            earthquake_id = change.after.stored.merged_into or change.id
    telegram_id = summary["telegram_id"]
    is_newest = in_force[report.type]["telegram_id"] == telegram_id
    return announcements(made) + report_events(
        report, stored.predicted_areas, telegram_id, earthquake_id, in_force=is_newest
    )


async def _revise(
    connection: Connection, row: DossierRow, in_force: dossier.InForce, now: datetime
) -> list[Change]:
    id = row["id"]
    before = dossier.dossier_listing(id, row["jma_event_id"], row["in_force"])
    after = dossier.dossier_listing(id, row["jma_event_id"], in_force)
    has_neighbours = await store_dossier(connection, id, row["jma_event_id"], in_force)
    if row["latest"] and after == before:
        return []
    if has_neighbours:
        return await neighbourhood.settle(connection, [id], now, [before])
    # Most live telegrams have nothing near them to link with, and so need no more reading.
    latest = {id: stored_revision(row["latest"])} if row["latest"] else {}
    made = changes([Group([after])], latest, now)
    await neighbourhood.record(connection, made)
    return made


async def store_dossier(
    connection: Connection, id: int, jma_event_id: str, in_force: dossier.InForce
) -> bool:
    """Store what is in force. Returns whether any other listing could be affected."""
    listing = dossier.dossier_listing(id, jma_event_id, in_force)
    preferred = dossier.preferred_report(in_force)
    has_neighbours = await connection.fetchval(
        SQL["store_dossier"],
        id,
        in_force,
        listing.footprint and datetime.fromtimestamp(listing.footprint.clock_s, UTC),
        sorted(listing.lists),
        preferred and preferred["telegram_id"],
        MARGIN_S,
    )
    return bool(has_neighbours)


def is_live(report: Report | None) -> TypeGuard[SeismicReport]:
    return isinstance(report, SeismicReport) and report.status == "live"


def locked_time(jma_event_id: str | None) -> datetime:
    """The time around which the days must be locked to change an EventID's dossier."""
    return (dossier.event_id_time(jma_event_id) if jma_event_id else None) or _NO_DAY


def outcome_of(report: Report | None) -> AppendResult:
    if report is None:
        return AppendResult.REJECTED
    return AppendResult.ACCEPTED if isinstance(report, SeismicReport) else AppendResult.IGNORED


def heading(examined: Examined) -> Heading:
    """What a telegram's row says of its bytes."""
    digest, report, problem = examined
    if report is None:
        return Heading(digest, AppendResult.REJECTED, _storable(problem or ""))
    return Heading(
        digest,
        outcome_of(report),
        _storable("; ".join(report.warnings)) or None,
        report.type,
        report.title,
        report.status_text,
        report.info_type_text,
        report.jma_event_id,
        report.serial,
        report.issued_at,
    )


def _storable(text: str) -> str:
    """PostgreSQL takes no NUL, and no file name that is not valid Unicode."""
    return text[:2000].replace("\0", "\\0").encode(errors="backslashreplace").decode()
