"""Sets of time spans, in seconds since 1970."""

from bisect import bisect_right
from collections.abc import Iterable, Sequence

# A start and an end.
Span = tuple[float, float]


def merged(spans: Iterable[Span]) -> list[Span]:
    """The same times as sorted spans that neither overlap nor touch."""
    result: list[Span] = []
    for start, end in sorted(spans):
        if result and start <= result[-1][1]:
            result[-1] = result[-1][0], max(end, result[-1][1])
        else:
            result.append((start, end))
    return result


def clipped(spans: Iterable[Span], first: float, last: float) -> list[Span]:
    """The parts of half-open spans from `first` to `last`, which may leave that instant alone."""
    return [(max(a, first), min(b, last)) for a, b in spans if a <= last and b > first]


def uncovered(wanted: Sequence[Span], held: Sequence[Span]) -> list[Span]:
    """The parts of `wanted` outside `held`. Both must be merged."""
    gaps = []
    for start, end in wanted:
        position = bisect_right(held, start, key=lambda span: span[1])
        while position < len(held) and held[position][0] < end:
            if held[position][0] > start:
                gaps.append((start, held[position][0]))
            start = held[position][1]
            position += 1
        if start < end:
            gaps.append((start, end))
    return gaps
