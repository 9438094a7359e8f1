"""The experiment's queue.

A worker holds a job by a session lock, so a job is free again the moment its worker dies. It
stores the result on the same connection, so one that has lost its lock can store nothing.
"""

from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from datetime import datetime
from enum import IntEnum, StrEnum
from typing import Any, NamedTuple

from asyncpg import Range

from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements

SQL = statements(__file__)


class JobKind(StrEnum):
    FIT = "fit"
    ROUND = "round"
    UPDATE = "update"
    EVALUATION = "evaluation"
    OUTLOOK = "outlook"
    OUTLOOK_SCORE = "outlook_score"


class Priority(IntEnum):
    """The lowest goes first: what has a deadline, then what is quick."""

    UPDATE = 0
    OUTLOOK = 5
    DEADLINE = 10
    LATE_ROUND = 20
    EVALUATION = 30
    FIT_FOR_UPDATES = 40
    LATE_SLOW_ROUND = 50
    FIT_AHEAD = 60


class Request(NamedTuple):
    kind: JobKind
    subject: str
    seq: int
    priority: Priority
    due_at: datetime
    expires_at: datetime | None = None


class Job(NamedTuple):
    kind: JobKind
    subject: str
    first_seq: int
    last_seq: int
    attempts: int


class PlanningEvent(NamedTuple):
    """An event of the log that may call for a job."""

    seq: int
    type: str
    data: dict[str, Any]


class QueueLength(NamedTuple):
    """How many jobs of one kind are in each state, and how long the oldest due one has waited."""

    kind: str
    due: int = 0
    failed: int = 0
    waiting: int = 0
    overdue_s: float = 0


class JobProblem(NamedTuple):
    """A job that has failed or waits for more catalog."""

    kind: str
    subject: str
    cause: str


async def register_worker(connection: Connection) -> None:
    """Be counted as a worker for as long as this connection lasts."""
    await connection.execute(SQL["register_worker"])


async def count_workers(connection: Connection) -> int:
    return int(await connection.fetchval(SQL["count_workers"]))


async def lock_cursor(connection: Connection, consumer: str) -> int | None:
    """Hold a cursor until the transaction ends. None if another worker holds it."""
    seq: int | None = await connection.fetchval(SQL["lock_cursor"], consumer)
    return seq


async def events_to_plan_for(
    connection: Connection, after: int, through: int
) -> list[PlanningEvent]:
    rows = await connection.fetch(SQL["events_to_plan_for"], after, through)
    return [PlanningEvent(**row) for row in rows]


async def request(connection: Connection, *wanted: Request) -> None:
    await connection.executemany(SQL["request"], wanted)


async def queued(connection: Connection) -> set[tuple[str, str]]:
    """The kind and subject of every job that is still to do."""
    return {(row["kind"], row["subject"]) for row in await connection.fetch(SQL["queued"])}


async def request_evaluations(
    connection: Connection, spans: Sequence[tuple[datetime, datetime]], seq: int, due_at: datetime
) -> None:
    """Of every forecast whose window meets one of the spans."""
    if spans:
        ranges = [Range(*span) for span in spans]
        await connection.execute(
            SQL["request_evaluations"], ranges, seq, Priority.EVALUATION, due_at
        )


async def resume_after_import(connection: Connection, at: datetime) -> None:
    """Set the time of the jobs that wait for more catalog, and of the rounds already late."""
    late = Priority.LATE_ROUND, Priority.LATE_SLOW_ROUND
    await connection.execute(SQL["resume_after_import"], at, late)


async def bring_forward(connection: Connection, kind: JobKind, subject: str, now: datetime) -> None:
    """Make a job's next routine run due now. One that has failed or waits keeps its time."""
    await connection.execute(SQL["bring_forward"], kind, subject, now)


async def is_importing(connection: Connection) -> bool:
    return bool(await connection.fetchval(SQL["is_importing"]))


async def expire(connection: Connection, now: datetime, triggers_before: datetime) -> None:
    await connection.execute(SQL["expire"], now, triggers_before)


async def next_due(
    connection: Connection, priorities: Sequence[Priority], after: datetime
) -> datetime | None:
    time: datetime | None = await connection.fetchval(SQL["next_due"], after, priorities)
    return time


@asynccontextmanager
async def claim(
    connection: Connection, priorities: Sequence[Priority], now: datetime
) -> AsyncIterator[Job | None]:
    """Hold the most urgent free job, if any. After an exception, close the connection."""
    for due in await connection.fetch(SQL["due"], now, priorities):
        kind, subject = due["kind"], due["subject"]
        if await connection.fetchval(SQL["lock"], kind, subject):
            (begun,) = await connection.fetch(SQL["begin"], kind, subject, now)
            # Another worker may have finished it between the list and the lock.
            if begun["attempts"]:
                yield Job(JobKind(kind), subject, **begun)
            await connection.execute(SQL["unlock"], kind, subject)
            if begun["attempts"]:
                return
    yield None


async def finish(connection: Connection, job: Job, again_at: datetime | None) -> None:
    """Requests that were made while it ran stay."""
    await connection.execute(SQL["finish"], job.kind, job.subject, job.last_seq, again_at)


async def postpone(
    connection: Connection, job: Job, until: datetime | None, problem: str, seq: int = 0
) -> None:
    """With no time, until a bulletin is imported after `seq`."""
    storable = problem[:2000].replace("\0", " ").encode(errors="replace").decode()
    await connection.execute(SQL["postpone"], job.kind, job.subject, until, storable, seq)


async def trigger_estimate(connection: Connection, earthquake_id: int) -> str | None:
    estimate: str | None = await connection.fetchval(SQL["trigger_estimate"], earthquake_id)
    return estimate


async def note_trigger(
    connection: Connection, earthquake_id: int, now: datetime, estimate: str
) -> None:
    await connection.execute(SQL["note_trigger"], earthquake_id, now, estimate)


async def queue_lengths(connection: Connection, now: datetime) -> list[QueueLength]:
    """One for every kind of job, also if none of it is queued."""
    rows = await connection.fetch(SQL["queue_lengths"], now)
    found = {row["kind"]: QueueLength(**row) for row in rows}
    return [found.get(kind, QueueLength(kind)) for kind in JobKind]


async def job_problems(connection: Connection) -> list[JobProblem]:
    return [JobProblem(**row) for row in await connection.fetch(SQL["problems"])]


async def missed_rounds(connection: Connection) -> list[str]:
    """The subjects of the rounds that should have been issued by now, the oldest first."""
    return [row["subject"] for row in await connection.fetch(SQL["missed_rounds"])]
