"""The daemon's own faults that nothing else would report: each is a problem and a metric."""

import asyncio
import logging
import time
from collections.abc import Iterator
from contextlib import suppress

from prometheus_client import Counter, Gauge

from jmafeed.catalog.clock import CheckedClock, describe_jump
from jmafeed.database.connections import Database, DatabaseUnavailable, deadline
from jmafeed.database.errors import DatabaseMisconfigured, MigrationBlocked, TransactionPooler
from jmafeed.events.follow import READ_DEADLINE_S
from jmafeed.service.supervision import Part, crash_loops

log = logging.getLogger(__name__)

CRASH_LOOP = Gauge("jmafeed_crash_loop", "1 while a part of the daemon keeps crashing.", ["part"])
CLOCK_JUMP = Gauge(
    "jmafeed_clock_jump_seconds", "How far the clock has jumped, while its new time is in doubt."
)
CLOCK_JUMPS = Counter("jmafeed_clock_jumps", "Jumps of the clock by a minute or more.")
OBSTACLE = Gauge(
    "jmafeed_database_obstacle",
    "1 while a blocked migration, a transaction pooler or the URL's options keep the daemon out.",
    ["cause"],
)

CHECK_INTERVAL_S = 1
# As long as the alert fires, so that `status` can explain it.
JUMP_SHOWN_S = 900
_OBSTACLES = {
    "migration": MigrationBlocked,
    "pooler": TransactionPooler,
    "options": DatabaseMisconfigured,
}


class HealthCheck:
    def __init__(self, database: Database, clock: CheckedClock) -> None:
        self._database, self._clock = database, clock
        self._crashing = {"web", "worker"}
        self._last_jump: tuple[float, float] | None = None  # its size, and when it was last seen
        self._was_in_doubt = False

    def problems(self) -> Iterator[str]:
        for part, cause in crash_loops().items():
            yield f"{part} is in a crash loop: {cause}"
        if problem := self._clock.problem():
            yield problem
        elif self._last_jump and time.monotonic() - self._last_jump[1] < JUMP_SHOWN_S:
            yield f"the clock jumped {describe_jump(self._last_jump[0])}, and is trusted again"

    async def run(self) -> None:
        while True:
            self._measure()
            if self._clock.jump_s:
                with suppress(DatabaseUnavailable):
                    async with self._database.reader() as connection:
                        with deadline(connection, READ_DEADLINE_S):
                            await self._clock.review(connection)
            await asyncio.sleep(CHECK_INTERVAL_S)

    async def when_clock_is_trusted(self, part: Part) -> None:
        """Run a child process, which would take whatever time it starts at for right."""
        while self._clock.problem():  # noqa: ASYNC110
            await asyncio.sleep(CHECK_INTERVAL_S)
        await part()

    def _measure(self) -> None:
        looping = crash_loops()
        self._crashing |= looping.keys()
        for part in self._crashing:
            CRASH_LOOP.labels(part).set(part in looping)
        for cause, kind in _OBSTACLES.items():
            OBSTACLE.labels(cause).set(type(self._database.obstacle) is kind)
        if problem := self._clock.problem():
            self._last_jump = self._clock.jump_s, time.monotonic()
            if not self._was_in_doubt:
                log.error("%s", problem)
                CLOCK_JUMPS.inc()
        self._was_in_doubt = problem is not None
        CLOCK_JUMP.set(self._clock.jump_s)
