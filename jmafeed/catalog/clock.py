"""The system's clock, checked against the time that has really passed.

The database's clock is no witness, since it is often the same clock. JMA's is one.
"""

import logging
import time
from collections.abc import Callable
from datetime import datetime, timedelta

from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.vocabulary import Clock, utc_now
from jmafeed.errors import JmafeedError

log = logging.getLogger(__name__)
SQL = statements(__file__)

# A smaller step is an ordinary correction.
LEAST_JUMP_S = 60
# A jump of up to an hour that lasts for ten minutes is a correction too.
SMALL_JUMP_S, SMALL_JUMP_LASTS_S = 3600, 600
# A telegram that arrives this near to its time of issue shows that the clock is right.
AGREES_WITHIN = timedelta(minutes=10)


class ClockJumped(JmafeedError):
    """The clock has jumped, and nothing has yet shown that its new time is right."""


def _seconds_since_boot() -> float:
    """Unlike `time.monotonic`, this goes on while a Linux machine is suspended."""
    return time.clock_gettime(getattr(time, "CLOCK_BOOTTIME", time.CLOCK_MONOTONIC))


class CheckedClock:
    """A `Clock` that raises `ClockJumped` sooner than tell a time that is in doubt.

    It trusts the time at which it was made. `problem` describes a jump that is still in doubt.
    """

    def __init__(
        self, wall: Clock = utc_now, elapsed_s: Callable[[], float] = _seconds_since_boot
    ) -> None:
        self._wall, self._elapsed_s = wall, elapsed_s
        self._offset_s = wall().timestamp() - elapsed_s()
        self._jumped_at_s = 0.0
        self._last_telegram_id: int | None = None
        self.jump_s = 0.0

    def __call__(self) -> datetime:
        now = self._read()
        if self.jump_s:
            raise ClockJumped(self._describe())
        return now

    def problem(self) -> str | None:
        self._read()
        return self._describe() if self.jump_s else None

    async def review(self, connection: Connection) -> None:
        """Accept the new time if it is small and has lasted, or if a new telegram bears it out."""
        if not self.problem():
            return
        jumped_at_s = self._jumped_at_s
        if self._last_telegram_id is None:
            self._last_telegram_id = await connection.fetchval(SQL["last_telegram_id"])
        agrees = await connection.fetchval(
            SQL["agrees"], self._last_telegram_id, self._wall(), AGREES_WITHIN
        )
        self._read()
        has_lasted = self._elapsed_s() - jumped_at_s >= SMALL_JUMP_LASTS_S
        is_right = agrees or (has_lasted and abs(self.jump_s) <= SMALL_JUMP_S)
        if is_right and self.jump_s and jumped_at_s == self._jumped_at_s:
            log.warning("accepting the clock's new time")
            self._offset_s += self.jump_s
            self.jump_s = 0

    def _read(self) -> datetime:
        now, elapsed_s = self._wall(), self._elapsed_s()
        jump_s = now.timestamp() - elapsed_s - self._offset_s
        if abs(jump_s) < LEAST_JUMP_S:
            self._offset_s += jump_s
            self.jump_s = 0
        elif abs(jump_s - self.jump_s) >= LEAST_JUMP_S:
            self.jump_s, self._jumped_at_s, self._last_telegram_id = jump_s, elapsed_s, None
        return now

    def _describe(self) -> str:
        return (
            f"the clock jumped {describe_jump(self.jump_s)}, so no forecast is made: "
            "set it right, or restart if it is right"
        )


def describe_jump(jump_s: float) -> str:
    size = str(timedelta(seconds=round(abs(jump_s)))).removesuffix(", 0:00:00")
    return f"{'forward' if jump_s > 0 else 'back'} by {size}"
