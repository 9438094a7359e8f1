"""The time that a statistic is about, and which parts of it bulletins cover."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Self

import numpy as np
from numpy.typing import NDArray

from jmafeed.domain.coverage import Coverage, covered_spans
from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.domain.spans import Span, clipped, uncovered

DAY_S = 86_400.0
# A limit such as 0001-01-01 or 9999-12-31 is a way of leaving that end open.
_MEANT_YEARS = range(400, 3000)
# A bulletin cut higher than the rest hardly biases b, if it alone covers so little of the time.
_NEGLIGIBLE_SHARE = 0.05


def instant(time_s: float) -> datetime:
    return datetime(1970, 1, 1, tzinfo=UTC) + timedelta(seconds=float(time_s))


@dataclass(frozen=True, slots=True)
class Period:
    """`covered` holds sorted, disjoint spans within the period.

    `cut` are the bulletins with a limit of magnitude, depth or area that some of that rests on.
    Below `least_magnitude`, they leave out the earthquakes of a notable part of it.
    """

    start_s: float
    end_s: float
    covered: tuple[Span, ...]
    cut: tuple[Coverage, ...]
    least_magnitude: float = -math.inf

    @classmethod
    def of(
        cls, hypocentres: Hypocentres, start: datetime | None = None, end: datetime | None = None
    ) -> Self:
        """The period that was asked for. An open end falls on the first or last earthquake."""
        period = start_s, end_s = ends_of(hypocentres.time_s, start, end)
        bulletins = [each for each in hypocentres.coverage if _concerns(each, hypocentres)]
        uncut = [each for each in bulletins if not each.is_cut]
        by_uncut = covered_spans(uncut, period)
        cut = [each for each in bulletins if covered_spans([*uncut, each], period) != by_uncut]
        covered = covered_spans(bulletins, period)
        return cls(start_s, end_s, tuple(covered), tuple(cut), _least_magnitude(bulletins, period))

    @property
    def uncovered(self) -> list[Span]:
        return uncovered([(self.start_s, self.end_s)], self.covered)

    @property
    def covered_days(self) -> float:
        return _days(self.covered)

    @property
    def uncovered_days(self) -> float:
        return _days(self.uncovered)

    def observed_after(self, time_s: float) -> list[Span]:
        """The spans after a moment in which earthquakes were all listed in the same way.

        These are the covered ones or, where there is none, the rest of the period as telegrams
        report it.
        """
        return clipped(self.covered, time_s, self.end_s) or clipped(
            [(self.start_s, self.end_s)], time_s, self.end_s
        )


def ends_of(time_s: Floats, start: datetime | None, end: datetime | None) -> Span:
    """The span that was asked for, with an open end on the first or last of these sorted times."""
    start, end = (at if at and at.year in _MEANT_YEARS else None for at in (start, end))
    known_s = [moment.timestamp() for moment in (start, end) if moment]
    known_s += [*time_s[:1], *time_s[-1:]]
    start_s = start.timestamp() if start else float(min(known_s, default=0))
    end_s = end.timestamp() if end else float(max(known_s, default=0))
    return start_s, end_s


def within(time_s: Floats, spans: Iterable[Span]) -> NDArray[np.bool_]:
    """Which of these sorted times fall in a span, edges included."""
    inside = np.zeros(len(time_s), dtype=np.bool_)
    for since, until in spans:
        inside[np.searchsorted(time_s, since) : np.searchsorted(time_s, until, "right")] = True
    return inside


def _concerns(bulletin: Coverage, hypocentres: Hypocentres) -> bool:
    """A bulletin of one area covers nothing of a selection that lies wholly elsewhere."""
    if bulletin.area is None or len(hypocentres) == 0:
        return True
    south, north, west, east = bulletin.area
    latitude, longitude = hypocentres.latitude, hypocentres.longitude
    inside = (latitude >= south) & (latitude <= north) & (longitude >= west) & (longitude <= east)
    return bool(inside.any())


def _least_magnitude(bulletins: list[Coverage], period: Span) -> float:
    def days_listing(magnitude: float) -> float:
        return _days(covered_spans(bulletins, period, magnitude))

    enough = (1 - _NEGLIGIBLE_SHARE) * days_listing(math.inf)
    lowest_first = [
        -math.inf,
        *sorted(b.min_magnitude for b in bulletins if b.min_magnitude is not None),
    ]
    return next(cut for cut in lowest_first if days_listing(cut) >= enough)


def _days(spans: Iterable[Span]) -> float:
    return sum(until - since for since, until in spans) / DAY_S
