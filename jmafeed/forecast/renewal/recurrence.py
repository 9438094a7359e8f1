"""How a source's earthquakes recur, from stated parameters or from their dates."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime, timedelta
from itertools import pairwise
from statistics import fmean
from typing import Self

from jmafeed.forecast.errors import ForecastError, TooLittleCatalog
from jmafeed.forecast.renewal.bpt import cumulative_hazard

YEAR = timedelta(days=365.25)
# The least and the most. Within them the probability keeps its digits for any two dates.
MEAN_YEARS = 0.01, 1_000_000
APERIODICITY = 0.001, 10


@dataclass(frozen=True, slots=True)
class Recurrence:
    """What is known of a source at `start`. Without an aperiodicity it is a Poisson process."""

    start: datetime
    mean_years: float
    aperiodicity: float | None
    last: datetime | None

    @classmethod
    def at(
        cls,
        start: datetime,
        dates: Iterable[datetime],
        mean_years: float | None = None,
        aperiodicity: float | None = None,
        *,
        poisson: bool = False,
    ) -> Self:
        """Estimate what is not stated, by maximum likelihood, from the dates up to `start`.

        Raises TooLittleCatalog if they are too few.
        """
        known = sorted(date for date in dates if date <= start)
        for earlier, later in pairwise(known):
            if earlier == later:
                raise ForecastError(f"the date {later.date()} is given twice")
        intervals = [(later - earlier) / YEAR for earlier, later in pairwise(known)]

        def require(count: int, what: str) -> None:
            if len(known) < count:
                raise TooLittleCatalog(f"{what}; up to {start.date()} there are {len(known)}")

        if mean_years is None:
            require(2, "state the mean interval, or give at least 2 dates")
            mean_years = _estimate(fmean(intervals), MEAN_YEARS, "mean interval")
        if aperiodicity is None and not poisson:
            require(3, "state the aperiodicity, or give at least 3 dates")
            mean = fmean(intervals)
            variance = fmean((each - mean) ** 2 / (each * mean) for each in intervals)
            aperiodicity = _estimate(math.sqrt(variance), APERIODICITY, "aperiodicity")
        if aperiodicity is not None:
            require(1, "the time since the last earthquake needs at least 1 date")
        return cls(start, mean_years, aperiodicity, known[-1] if known else None)

    @property
    def elapsed_years(self) -> float | None:
        return (self.start - self.last) / YEAR if self.last else None

    def rate(self, years: float) -> float:
        """The Poisson mean that gives the same chance of an earthquake in the next `years`."""
        window = years / self.mean_years
        if self.aperiodicity is None or self.elapsed_years is None:
            return window
        return cumulative_hazard(self.elapsed_years / self.mean_years, window, self.aperiodicity)

    def probability(self, years: float) -> float:
        """The chance of at least one earthquake in the next `years`."""
        return -math.expm1(-self.rate(years))


def _estimate(value: float, limits: tuple[float, float], name: str) -> float:
    least, most = limits
    if not least <= value <= most:
        raise ForecastError(
            f"the dates give the {name} {value:.3g}, which is not from {least} to {most:,}; "
            "state it instead"
        )
    return value
