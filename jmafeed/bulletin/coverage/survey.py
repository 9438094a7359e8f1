"""What a bulletin covers, worked out from its lines as they pass."""

from bisect import bisect_left
from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime
from operator import attrgetter

from jmafeed.bulletin.coverage import cuts, days
from jmafeed.bulletin.errors import BulletinError
from jmafeed.bulletin.formats.format import Claim
from jmafeed.bulletin.line import Line
from jmafeed.bulletin.options import ReadOptions
from jmafeed.domain.coverage import Box, Coverage

_Dates = list[tuple[datetime, datetime]]

_TOO_FEW_TO_SHOW_A_CUT = 10


class Survey:
    """Counts and extremes only, so that memory does not grow with the number of lines."""

    def __init__(self) -> None:
        self._hours = Counter[int]()  # since the epoch
        self._tenths = Counter[int]()  # of magnitude
        self._depths: set[float] = set()  # the least and the greatest
        self._extent: Box | None = None

    def add(self, lines: Sequence[Line]) -> None:
        if not lines:
            return
        times, north, east, depths, magnitudes = (
            map(attrgetter(name), lines)
            for name in ("time", "latitude", "longitude", "depth_km", "magnitude")
        )
        self._count_hours(sorted(times))
        for magnitude, count in Counter(magnitudes).items():
            if magnitude is not None:
                self._tenths[int((magnitude + 1e-6) * 10 // 1)] += count
        if stated := (set(depths) | self._depths) - {None}:
            self._depths = {min(stated), max(stated)}
        latitudes, longitudes = list(north), list(east)
        if self._extent:
            latitudes += self._extent[:2]
            longitudes += self._extent[2:]
        self._extent = Box(min(latitudes), max(latitudes), min(longitudes), max(longitudes))

    def _count_hours(self, times: Sequence[datetime]) -> None:
        """An hour at a step, since taking the timestamp of every line is slow."""
        start = 0
        while start < len(times):
            hour = int(times[start].timestamp() // 3600)
            next_hour = _time(hour + 1).astimezone(times[start].tzinfo)
            end = bisect_left(times, next_hour, start + 1)
            self._hours[hour] += end - start
            start = end

    def coverage(self, claim: Claim, options: ReadOptions) -> Coverage:
        """What the lines show, unless the options say otherwise."""
        if options.covers_nothing:
            return Coverage()
        shown = Coverage() if options.covers_uncut else self._limits(claim)
        limits = Coverage(
            (),
            _either(options.covers_min_magnitude, shown.min_magnitude),
            _either(options.covers_max_depth_km, shown.max_depth_km),
            options.covers_area or shown.area,
        )
        spans = _between(self._spans(claim, limits, options), options)
        if not spans:
            return Coverage()
        return Coverage(tuple(spans), limits.min_magnitude, limits.max_depth_km, limits.area)

    def _limits(self, claim: Claim) -> Coverage:
        if self._extent is None or claim is Claim.LISTED_DAYS:
            return Coverage()
        count, is_final = self._hours.total(), claim is Claim.JST_DAYS_IF_WHOLE
        if claim is Claim.LISTED_DAYS_MAYBE_CUT and count < _TOO_FEW_TO_SHOW_A_CUT:
            return Coverage()
        magnitude = cuts.min_magnitude(self._tenths, only_if_sharp=is_final)
        # One depth on every line is a filler, not a cut.
        varied = len(self._depths) > 1
        depth = cuts.max_depth_km(max(self._depths), count, magnitude) if varied else None
        return Coverage((), magnitude, depth, cuts.area(self._extent, count))

    def _spans(self, claim: Claim, limits: Coverage, options: ReadOptions) -> _Dates:
        if not self._hours or claim is Claim.NOTHING:
            return []
        if claim in (Claim.LISTED_DAYS, Claim.LISTED_DAYS_MAYBE_CUT):
            hours = days.listed(self._hours)
        elif not self._tenths:  # without magnitudes, nothing shows what it is complete for
            hours = []
        elif claim is not Claim.JST_DAYS_IF_WHOLE or options.covers_uncut:
            hours = days.first_to_last(self._hours, in_utc=claim is Claim.UTC_DAYS)
        else:
            hours = days.held_whole(self._hours, is_cut=limits.is_cut)
        return [(_time(start), _time(end)) for start, end in hours]


def _either(stated: float | None, shown: float | None) -> float | None:
    return shown if stated is None else stated


def _time(hour: int) -> datetime:
    return datetime.fromtimestamp(hour * 3600, UTC)


def _between(spans: _Dates, options: ReadOptions) -> _Dates:
    """Both ends stated make one span. One alone moves that end, and keeps the gaps."""
    start, end = options.covers_from, options.covers_to
    if start and end:
        return [(start, end)]
    if start:
        spans = [span for span in spans if span[1] > start]
        spans[:1] = [(start, last) for _, last in spans[:1]]
    if end:
        spans = [span for span in spans if span[0] < end]
        spans[-1:] = [(first, end) for first, _ in spans[-1:]]
    if (start or end) and not spans:
        raise BulletinError("its lines show no other end: give both --covers-from and --covers-to")
    return spans
