"""The test classes and the dates of their rounds. Needs no numpy."""

import calendar
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import NamedTuple, Self

from jmafeed.forecast.errors import ForecastError

# The day the experiment began: round 1 of each of CSEP-Japan's classes starts here.
FIRST_ROUND = datetime(2009, 11, 1, tzinfo=UTC)
FIRST_MONDAY = FIRST_ROUND + timedelta(days=1)
HOURLY = "1hour"
LAST_MAGNITUDE = 9.0
# A round outside these years is a slip of the keyboard.
YEARS = range(1900, 2200)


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


class Months(NamedTuple):
    """A length in calendar months."""

    months: int


@dataclass(frozen=True, slots=True)
class ForecastClass:
    """A length of window, and the smallest magnitude that is forecast for it.

    The name must read as a PostgreSQL interval, by which the page sorts classes.
    """

    name: str
    length: timedelta | Months
    min_magnitude: float
    first_round: datetime = FIRST_ROUND
    # Whether the experiment runs it when the settings name no classes.
    by_default: bool = False
    # Late enough to know the newest earthquakes, with time for the 48 rounds of 1 November.
    issue_ahead: timedelta = timedelta(minutes=10)
    # Fitting can take minutes for each region and class, so it is done beforehand.
    fit_ahead: timedelta = timedelta(hours=6)

    def issue_time(self, start: datetime) -> datetime:
        """When a worker forecasts the round that begins at `start`."""
        return start - self.issue_ahead

    def fit_time(self, start: datetime) -> datetime:
        """When a worker fits its models for that round, unless their fits are fresh."""
        return start - self.fit_ahead

    def window_from(self, start: datetime) -> Window:
        """A window of this length. It need not be an official round."""
        return Window(start, self._after(start, 1))

    def window_of(self, number: int) -> Window:
        return self.window_from(self._after(self.first_round, number - 1))

    def number_at(self, time: datetime) -> int:
        """The official round that is running at `time`. Rounds before the first count down."""
        time, first = time.astimezone(UTC), self.first_round
        if isinstance(self.length, timedelta):
            return (time - first) // self.length + 1
        months = (time.year - first.year) * 12 + time.month - first.month
        return months // self.length.months + 1

    def windows(self, start: datetime, end: datetime) -> Iterator[Window]:
        """The official rounds that start at or after `start`, and before `end`."""
        number = self.number_at(start)
        while (window := self.window_of(number)).start < end:
            if window.start >= start:
                yield window
            number += 1

    def _after(self, time: datetime, rounds: int) -> datetime:
        if isinstance(self.length, timedelta):
            return time + rounds * self.length
        year, month = divmod(time.year * 12 + time.month - 1 + rounds * self.length.months, 12)
        day = min(time.day, calendar.monthrange(year, month + 1)[1])
        return time.replace(year=year, month=month + 1, day=day)


# The one list of classes. Settings, flags and charts take their choices from it.
CLASSES = {
    each.name: each
    for each in (
        # Most of an hour's skill comes from the last few minutes' telegrams.
        ForecastClass(
            HOURLY,
            timedelta(hours=1),
            4.0,
            issue_ahead=timedelta(seconds=30),
            fit_ahead=timedelta(minutes=30),
        ),
        ForecastClass("1day", timedelta(days=1), 4.0, by_default=True),
        ForecastClass("1week", timedelta(weeks=1), 4.0, first_round=FIRST_MONDAY),
        ForecastClass("3month", Months(3), 4.0, by_default=True),
        ForecastClass("1year", Months(12), 5.0, by_default=True),
        ForecastClass("3year", Months(36), 5.0, by_default=True),
    )
}


def class_named(name: str) -> ForecastClass:
    if name not in CLASSES:
        raise ForecastError(f"there is no class {name!r}; choose from {', '.join(CLASSES)}")
    return CLASSES[name]


class ScheduledForecast(NamedTuple):
    """One model in one official round."""

    model: str
    region: str
    class_name: str
    number: int

    @classmethod
    def of_subject(cls, subject: str) -> Self:
        model, region, class_name, number = subject.split()
        return cls(model, region, class_name, int(number))

    @property
    def subject(self) -> str:
        return " ".join(map(str, self))

    @property
    def window(self) -> Window:
        return class_named(self.class_name).window_of(self.number)
