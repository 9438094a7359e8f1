"""Sets of periods, in seconds since 1970."""

from bisect import bisect_right
from collections.abc import Iterable

Window = tuple[float, float]


def merged(windows: Iterable[Window]) -> list[Window]:
    """The same times as sorted, separate windows."""
    result: list[Window] = []
    for start, end in sorted(windows):
        if result and start <= result[-1][1]:
            result[-1] = result[-1][0], max(end, result[-1][1])
        else:
            result.append((start, end))
    return result


def uncovered(wanted: list[Window], held: list[Window]) -> list[Window]:
    """The parts of `wanted` outside `held`. Both must be merged."""
    gaps = []
    for start, end in wanted:
        position = bisect_right(held, start, key=lambda window: window[1])
        while position < len(held) and held[position][0] < end:
            if held[position][0] > start:
                gaps.append((start, held[position][0]))
            start = held[position][1]
            position += 1
        if start < end:
            gaps.append((start, end))
    return gaps
