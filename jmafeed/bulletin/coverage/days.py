"""The time that a bulletin covers, from its count of earthquakes in each hour since the epoch."""

from collections import Counter
from datetime import date
from itertools import pairwise
from statistics import median

Hours = tuple[int, int]  # half-open

JST_HOURS = 9
# A silence in which this many earthquakes were due is missing data. Chance alone would give one in
# 500 million; the margin is for rates that are not steady.
TOO_MANY_MISSED = 20
NEIGHBOUR_DAYS = 30
# Far under the daily mean of JMA's final bulletin since each date: the unified catalog, the
# digital network, and the years before.
_LEAST_DAILY_RATES = ((date(1997, 10, 1), 50), (date(1983, 1, 1), 2), (date.min, 0.2))
_LEAST_RECORDS = 20


def listed(hours: Counter[int]) -> list[Hours]:
    """The JST days that have lines, but for a line or two rounded over a full list's midnight."""
    daily = _daily(hours, JST_HOURS)
    least = 3 if max(daily.values()) >= 100 else 1
    spans: list[Hours] = []
    for day in sorted(day for day, count in daily.items() if count >= least):
        start, end = _whole([day], JST_HOURS)
        if spans and spans[-1][1] == start:
            start = spans.pop()[0]
        spans.append((start, end))
    return spans


def first_to_last(hours: Counter[int], *, in_utc: bool) -> list[Hours]:
    """Whole days from the first line to the last, less gaps too long for the file's own rate."""
    offset = 0 if in_utc and not _is_cut_at_jst_midnight(hours) else JST_HOURS
    return [_whole(run, offset) for run in _runs(_daily(hours, offset))]


def held_whole(hours: Counter[int], *, is_cut: bool) -> list[Hours]:
    """As `first_to_last`, for a final bulletin, which may be a sample or stop in mid-day.

    It outranks every other source, so it claims only what it has enough lines to be all of.
    """
    daily, spans = _daily(hours, JST_HOURS), []
    for run in _runs(daily):
        start, end = _whole(run, JST_HOURS)
        count = sum(daily[day] for day in run)
        since = date.fromordinal(date(1970, 1, 1).toordinal() + run[0])
        least_rate = next(rate for era, rate in _LEAST_DAILY_RATES if since >= era)
        if count < max(_LEAST_RECORDS, 0 if is_cut else least_rate * (end - start) / 24):
            continue
        first = next(hour for hour in range(start, end) if hour in hours)
        last = next(hour for hour in range(end - 1, start - 1, -1) if hour in hours)
        # The median passes over a swarm; a run of one day has only the hours that it holds.
        hourly = median(daily[day] for day in run) / min(24, last + 1 - first)
        if (first - start) * hourly > TOO_MANY_MISSED:
            start = first + 1
        if (end - last - 1) * hourly > TOO_MANY_MISSED:
            end = last
        if start < end:
            spans.append((start, end))
    return spans


def _daily(hours: Counter[int], offset: int) -> Counter[int]:
    daily = Counter[int]()
    for hour, count in hours.items():
        daily[(hour + offset) // 24] += count
    return daily


def _whole(run: list[int], offset: int) -> Hours:
    return run[0] * 24 - offset, (run[-1] + 1) * 24 - offset


def _is_cut_at_jst_midnight(hours: Counter[int]) -> bool:
    """JST days written in UTC leave 15 hours empty at the start, and 9 at the end."""
    first, last = min(hours), max(hours)
    midnight = 24 - JST_HOURS
    daily_rate = hours.total() / ((last - first) // 24 + 1)
    return first % 24 >= midnight > last % 24 and daily_rate > TOO_MANY_MISSED / 2


def _runs(daily: Counter[int]) -> list[list[int]]:
    """The days with lines, parted wherever the quieter side of a gap would have filled it."""
    days = sorted(daily)
    steps = [later - earlier for earlier, later in pairwise(days)]
    rates = [daily[day] / step for day, step in zip(days, steps[:1] + steps, strict=False)]
    runs = [days[:1]]
    for index, step in enumerate(steps, 1):
        if step > 1:
            before = rates[max(0, index - NEIGHBOUR_DAYS) : index]
            after = rates[index : index + NEIGHBOUR_DAYS]
            # A few stray lines are no measure of the rate: the other side speaks for them.
            sides = [side for side in (before, after) if len(side) >= 5] or [before + after]
            if min(map(median, sides)) * (step - 1) > TOO_MANY_MISSED:
                runs.append([])
        runs[-1].append(days[index])
    return runs
