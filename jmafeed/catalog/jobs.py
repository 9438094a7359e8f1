"""The experiment's queue.

A worker holds a job by a session lock, so a job is free again the moment its worker dies. It
stores the result on the same connection, so one that has lost its lock can store nothing.
"""

from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from datetime import datetime
from enum import IntEnum, StrEnum
from typing import Any, NamedTuple

from jmafeed.catalog.database import Connection
from jmafeed.catalog.statements import statements

SQL = statements("jobs")


class JobKind(StrEnum):
    FIT = "fit"
    ROUND = "round"
    UPDATE = "update"
    EVALUATION = "evaluation"


class Priority(IntEnum):
    """The lowest goes first: what has a deadline, then what is quick."""

    DEADLINE = 0
    EVALUATION = 10
    LATE_ROUND = 20
    FIT_FOR_UPDATES = 30
    LATE_SLOW_ROUND = 40
    FIT_AHEAD = 50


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


async def prepare_session(connection: Connection) -> None:
    await connection.execute(SQL["session"])


async def attend(connection: Connection) -> None:
    """Be counted as a worker for as long as this connection lasts."""
    await connection.execute(SQL["attend"])


async def count_workers(connection: Connection) -> int:
    return int(await connection.fetchval(SQL["count_workers"]))


async def lock_cursor(connection: Connection, consumer: str) -> int | None:
    """Hold a cursor until the transaction ends. None if another worker holds it."""
    seq: int | None = await connection.fetchval(SQL["lock_cursor"], consumer)
    return seq


async def catalog_events(connection: Connection, after: int, through: int) -> list[Any]:
    return await connection.fetch(SQL["catalog_events"], after, through)


async def is_covered(connection: Connection) -> bool:
    """Whether any bulletin covers any time."""
    return bool(await connection.fetchval(SQL["is_covered"]))


async def request(connection: Connection, wanted: Request) -> None:
    await connection.execute(SQL["request"], *wanted)


async def request_once(connection: Connection, wanted: Sequence[Request]) -> None:
    """Ask for those of the jobs that are not already in the queue."""
    await connection.executemany(SQL["request_once"], wanted)


async def request_evaluations(
    connection: Connection, span: tuple[datetime, datetime], seq: int, due_at: datetime
) -> None:
    """Of every forecast whose window meets the span."""
    await connection.execute(SQL["request_evaluations"], *span, seq, Priority.EVALUATION, due_at)


async def wake_waiting(connection: Connection, now: datetime) -> None:
    await connection.execute(SQL["wake_waiting"], now)


async def expire(connection: Connection, now: datetime, triggers_before: datetime) -> None:
    await connection.execute(SQL["expire"], now, triggers_before)


async def any_free(connection: Connection, kinds: Sequence[JobKind], now: datetime) -> bool:
    """Whether a job is due that no worker holds."""
    for kind, subject in await connection.fetch(SQL["due"], now, kinds):
        if await connection.fetchval(SQL["lock"], kind, subject):
            await connection.execute(SQL["unlock"], kind, subject)
            return True
    return False


@asynccontextmanager
async def claim(
    connection: Connection, kinds: Sequence[JobKind], now: datetime
) -> AsyncIterator[Job | None]:
    """Hold the most urgent free job, if any. After an exception, close the connection."""
    for kind, subject in await connection.fetch(SQL["due"], now, kinds):
        if await connection.fetchval(SQL["lock"], kind, subject):
            (begun,) = await connection.fetch(SQL["begin"], kind, subject, now)
            # Another worker may have finished it between the list and the lock.
            if begun["attempts"]:
                yield Job(JobKind(kind), subject, *begun)
            await connection.execute(SQL["unlock"], kind, subject)
            if begun["attempts"]:
                return
    yield None


async def finish(connection: Connection, job: Job, seq: int, again_at: datetime | None) -> None:
    """The job was done with the catalog of `seq`. Later requests stay."""
    await connection.execute(SQL["finish"], job.kind, job.subject, seq, again_at)


async def put_off(
    connection: Connection, job: Job, until: datetime | None, problem: str, seq: int = 0
) -> None:
    """With no time, until a bulletin is imported after `seq`."""
    storable = problem[:2000].replace("\0", " ").encode(errors="replace").decode()
    await connection.execute(SQL["put_off"], job.kind, job.subject, until, storable, seq)


async def trigger_estimate(connection: Connection, earthquake_id: int) -> str | None:
    estimate: str | None = await connection.fetchval(SQL["trigger_estimate"], earthquake_id)
    return estimate


async def note_trigger(
    connection: Connection, earthquake_id: int, now: datetime, estimate: str
) -> None:
    await connection.execute(SQL["note_trigger"], earthquake_id, now, estimate)


async def queue_lengths(connection: Connection, now: datetime) -> dict[str, Any]:
    return {row["kind"]: row for row in await connection.fetch(SQL["queue_lengths"], now)}


async def job_problems(connection: Connection) -> list[tuple[str, str, str]]:
    """The kind, subject and cause of each job that has failed or waits for more catalog."""
    return [(row[0], row[1], row[2]) for row in await connection.fetch(SQL["problems"])]
