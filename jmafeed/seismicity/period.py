"""The time that a statistic is about, and which parts of it bulletins cover."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from typing import Self

import numpy as np
from numpy.typing import NDArray

from jmafeed.domain.coverage import Coverage
from jmafeed.domain.hypocentres import Floats, Hypocentres

DAY_S = 86_400.0
Span = tuple[float, float]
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
        start, end = (at if at and at.year in _MEANT_YEARS else None for at in (start, end))
        known_s = [moment.timestamp() for moment in (start, end) if moment]
        known_s += [*hypocentres.time_s[:1], *hypocentres.time_s[-1:]]
        start_s = start.timestamp() if start else float(min(known_s, default=0))
        end_s = end.timestamp() if end else float(max(known_s, default=0))
        spans = {
            bulletin: _clip(
                ((a.timestamp(), b.timestamp()) for a, b in bulletin.spans), start_s, end_s
            )
            for bulletin in hypocentres.coverage
            if _concerns(bulletin, hypocentres)
        }
        uncut = [span for b, own in spans.items() if b == Coverage(b.spans) for span in own]
        cut = [b for b, own in spans.items() if _merge(uncut + own) != _merge(uncut)]
        covered = _merge([span for own in spans.values() for span in own])
        return cls(start_s, end_s, covered, tuple(cut), _least_magnitude(spans))

    @property
    def uncovered(self) -> list[Span]:
        edges = [self.start_s, *(edge for span in self.covered for edge in span), self.end_s]
        return [(a, b) for a, b in zip(edges[::2], edges[1::2], strict=True) if b > a]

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
        return _clip(self.covered, time_s, self.end_s) or _clip(
            [(self.start_s, self.end_s)], time_s, self.end_s
        )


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


def _least_magnitude(spans: dict[Coverage, list[Span]]) -> float:
    cuts = {b: -math.inf if b.min_magnitude is None else b.min_magnitude for b in spans}

    def days_listing(magnitude: float) -> float:
        return _days(_merge([span for b in spans if cuts[b] <= magnitude for span in spans[b]]))

    enough = (1 - _NEGLIGIBLE_SHARE) * days_listing(math.inf)
    lowest_first = sorted({-math.inf, *cuts.values()})
    return next(cut for cut in lowest_first if days_listing(cut) >= enough)


def _days(spans: Iterable[Span]) -> float:
    return sum(until - since for since, until in spans) / DAY_S


def _clip(spans: Iterable[Span], start_s: float, end_s: float) -> list[Span]:
    return [(max(a, start_s), min(b, end_s)) for a, b in spans if a <= end_s and b > start_s]


def _merge(spans: list[Span]) -> tuple[Span, ...]:
    merged: list[Span] = []
    for since, until in sorted(spans):
        if merged and since <= merged[-1][1]:
            merged[-1] = (merged[-1][0], max(until, merged[-1][1]))
        else:
            merged.append((since, until))
    return tuple(merged)
