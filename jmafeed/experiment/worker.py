"""The worker: it plans, and does the queue's jobs in lanes that cannot hold each other up."""

import asyncio
import logging
import time
from collections.abc import Sequence
from contextlib import suppress
from datetime import timedelta

from jmafeed.catalog.clock import CheckedClock, ClockJumped
from jmafeed.catalog.log import CHANNEL, open_cursor
from jmafeed.database.connections import (
    Connection,
    Database,
    DatabaseUnavailable,
    deadline,
    outages,
)
from jmafeed.errors import JmafeedError
from jmafeed.experiment.context import WorkerContext
from jmafeed.experiment.jobs.issuing import fit_ahead, issue_round, issue_update
from jmafeed.experiment.jobs.outlooks import issue_outlook, score_outlook
from jmafeed.experiment.jobs.scoring import score
from jmafeed.experiment.planning import CONSUMER, plan_for_events, plan_rounds
from jmafeed.experiment.store import queue
from jmafeed.experiment.store.queue import Job, JobKind, Priority
from jmafeed.forecast.errors import TooLittleCatalog
from jmafeed.network.backoff import Backoff

log = logging.getLogger(__name__)

STEPS = {
    JobKind.FIT: fit_ahead,
    JobKind.ROUND: issue_round,
    JobKind.UPDATE: issue_update,
    JobKind.EVALUATION: score,
    JobKind.OUTLOOK: issue_outlook,
    JobKind.OUTLOOK_SCORE: score_outlook,
}
LANES = (
    (Priority.UPDATE,),
    (Priority.OUTLOOK,),
    (Priority.DEADLINE, Priority.LATE_ROUND, Priority.EVALUATION),
    (Priority.FIT_FOR_UPDATES, Priority.LATE_SLOW_ROUND, Priority.FIT_AHEAD),
)

# NOTIFY only wakes sooner. Looking this often also finds the jobs of a worker that has died.
POLL_S = 2.0
# Planning at each NOTIFY would compete for the processor with those who want that event at once.
GATHER_S = 0.15
PLAN_ROUNDS_EVERY = timedelta(minutes=1)
CLOCK_POLL_S = 1
PLAN_DEADLINE_S = 60
FIRST_RETRY = timedelta(seconds=30)
LONGEST_RETRY = timedelta(hours=6)
# A job that has been begun this often without an end may be what kills its workers.
SUSPECT_FROM_ATTEMPT = 3
# With too little catalog, dozens of jobs all have the same to say.
REMIND_EVERY_S = 3600


class Worker:
    def __init__(self, database: Database, context: WorkerContext) -> None:
        self._database, self._context = database, context
        self._reminded_s: float | None = None
        self._failures = 0

    async def run(self) -> None:
        """Until cancelled, across outages."""
        backoff = Backoff(0.2, 5)
        while True:
            try:
                async with self._database.connection() as connection:
                    await _register(connection)
                    backoff.reset()
                    await self._serve(connection)
            except* DatabaseUnavailable as errors:
                if not backoff.failures:
                    log.warning("%s; the experiment goes on when it is back", errors.exceptions[0])
            await asyncio.sleep(backoff.next_delay_s())

    async def run_on(self, clock: CheckedClock) -> None:
        """Like `run`, but idle while the context's clock, which is `clock`, is in doubt."""
        while True:
            try:
                await self.run()
            except* ClockJumped:
                log.warning("the experiment waits: %s", clock.problem() or "the clock jumped")
            while clock.problem():
                with suppress(DatabaseUnavailable):
                    async with self._database.reader() as connection:
                        await clock.review(connection)
                await asyncio.sleep(CLOCK_POLL_S)

    async def run_once(self) -> int:
        """Do all that is due now. Returns how many jobs failed."""
        self._failures = 0
        async with self._database.connection() as connection:
            await _register(connection)
            # The first fit settles the region of the hourly rounds, so those need a second pass.
            for _ in range(2 if self._context.settings.adds_hourly_rounds else 1):
                await plan_rounds(connection, self._context)
                while await self.step(connection, waits=False):
                    pass
        return self._failures

    async def step(self, connection: Connection, *, waits: bool) -> bool:
        """Plan for new events, or else do one job. False if there was nothing to do."""
        planned = await plan_for_events(connection, self._context, waits=waits)
        return planned or await self._do_next(connection, tuple(Priority))

    async def _serve(self, connection: Connection) -> None:
        alarms = [asyncio.Event() for _ in LANES]
        async with asyncio.TaskGroup() as group:
            group.create_task(self._plan(connection, alarms))
            for priorities, alarm in zip(LANES, alarms, strict=True):
                group.create_task(self._work(priorities, alarm))

    async def _plan(self, connection: Connection, lanes: Sequence[asyncio.Event]) -> None:
        alarm, rounds_at = asyncio.Event(), self._context.clock()
        with outages(connection):
            await connection.add_listener(CHANNEL, lambda *_: alarm.set())
            while True:
                with deadline(connection, PLAN_DEADLINE_S):
                    planned = await plan_for_events(connection, self._context)
                    now = self._context.clock()
                    if now >= rounds_at and await plan_rounds(connection, self._context):
                        planned, rounds_at = True, now + PLAN_ROUNDS_EVERY
                if planned:
                    for lane in lanes:
                        lane.set()
                else:
                    await _sleep(POLL_S, alarm)
                await asyncio.sleep(GATHER_S)

    async def _work(self, priorities: Sequence[Priority], alarm: asyncio.Event) -> None:
        async with self._database.connection() as connection:
            while True:
                now = self._context.clock()
                if await self._do_next(connection, priorities):
                    continue
                if Priority.UPDATE in priorities:
                    # Kept current, so that an update has only its own earthquake left to read.
                    await self._context.catalog.current(connection)
                due_at = await queue.next_due(connection, priorities, now)
                wait_s = (due_at - self._context.clock()).total_seconds() if due_at else POLL_S
                await _sleep(min(wait_s, POLL_S), alarm)

    async def _do_next(self, connection: Connection, priorities: Sequence[Priority]) -> bool:
        async with queue.claim(connection, priorities, self._context.clock()) as job:
            if job:
                await self._do(connection, job)
        return job is not None

    async def _do(self, connection: Connection, job: Job) -> None:
        context = self._context
        retry_in = min(FIRST_RETRY * 2 ** min(job.attempts - 1, 20), LONGEST_RETRY)
        if job.attempts >= SUSPECT_FROM_ATTEMPT:
            problem = f"begun {job.attempts} times and not finished; is there enough memory?"
            await queue.postpone(connection, job, context.clock() + retry_in, problem)
        known = await context.catalog.current(connection)
        try:
            with outages(connection):
                again_at = await STEPS[job.kind](connection, context, job, known)
        except (DatabaseUnavailable, ClockJumped):
            raise
        except TooLittleCatalog as refusal:
            self._remind(refusal)
            await queue.postpone(connection, job, None, str(refusal), known.seq)
        except Exception as error:
            self._failures += 1
            expected = isinstance(error, JmafeedError)
            problem = str(error) if expected else repr(error)
            log.error("%s job %r failed: %s", job.kind, job.subject, problem, exc_info=not expected)
            await queue.postpone(connection, job, context.clock() + retry_in, problem)
        else:
            await queue.finish(connection, job, again_at)

    def _remind(self, refusal: TooLittleCatalog) -> None:
        if self._reminded_s is None or time.monotonic() - self._reminded_s > REMIND_EVERY_S:
            self._reminded_s = time.monotonic()
            log.warning("some forecasts must wait: %s", refusal)


async def _register(connection: Connection) -> None:
    await queue.register_worker(connection)
    await open_cursor(connection, CONSUMER)


async def _sleep(seconds: float, alarm: asyncio.Event) -> None:
    with suppress(TimeoutError):
        async with asyncio.timeout(seconds):
            await alarm.wait()
    alarm.clear()
