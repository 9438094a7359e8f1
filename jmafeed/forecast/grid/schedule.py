"""CSEP-Japan's test classes and the dates of their rounds. Needs no numpy."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

from jmafeed.forecast.errors import ForecastError

# The day the experiment began: round 1 of every class starts here.
FIRST_ROUND = datetime(2009, 11, 1, tzinfo=UTC)
LAST_MAGNITUDE = 9.0


class Window(NamedTuple):
    """A half-open span of time."""

    start: datetime
    end: datetime

    @property
    def days(self) -> float:
        return (self.end - self.start) / timedelta(days=1)

    def __str__(self) -> str:
        start, end = (time.astimezone(UTC) for time in self)
        return f"{start:%Y-%m-%d %H:%M} to {end:%Y-%m-%d %H:%M} UTC"


@dataclass(frozen=True, slots=True)
class ForecastClass:
    """A length of window, and the smallest magnitude that is forecast for it."""

    name: str
    months: int  # 0 for the one-day class
    min_magnitude: float

    def window_from(self, start: datetime) -> Window:
        """A window of this length. It need not be an official round."""
        return Window(start, self._after(start, 1))

    def window_of(self, number: int) -> Window:
        return self.window_from(self._after(FIRST_ROUND, number - 1))

    def number_at(self, time: datetime) -> int:
        """The official round that is running at `time`. Rounds before the first count down."""
        time = time.astimezone(UTC)
        if not self.months:
            return (time - FIRST_ROUND).days + 1
        months = (time.year - FIRST_ROUND.year) * 12 + time.month - FIRST_ROUND.month
        return months // self.months + 1

    def windows(self, start: datetime, end: datetime) -> Iterator[Window]:
        """The official rounds that start at or after `start`, and before `end`."""
        number = self.number_at(start)
        while (window := self.window_of(number)).start < end:
            if window.start >= start:
                yield window
            number += 1

    def _after(self, time: datetime, rounds: int) -> datetime:
        if not self.months:
            return time + timedelta(days=rounds)
        year, month = divmod(time.year * 12 + time.month - 1 + rounds * self.months, 12)
        day = min(time.day, calendar.monthrange(year, month + 1)[1])
        return time.replace(year=year, month=month + 1, day=day)


CLASSES = {
    each.name: each
    for each in (
        ForecastClass("1day", 0, 4.0),
        ForecastClass("3month", 3, 4.0),
        ForecastClass("1year", 12, 5.0),
        ForecastClass("3year", 36, 5.0),
    )
}


def class_named(name: str) -> ForecastClass:
    if name not in CLASSES:
        raise ForecastError(f"there is no class {name!r}; choose from {', '.join(CLASSES)}")
    return CLASSES[name]
