"""The bars of a histogram over time, which begin on the clock and calendar of its zone."""

import math
import re
from datetime import datetime, tzinfo

import numpy as np

from jmafeed.charts.flags import INTERVALS
from jmafeed.charts.options import ChartError
from jmafeed.domain.hypocentres import Floats
from jmafeed.seismicity.period import DAY_S, Period, instant

_UNIT_S = {"min": 60, "hour": 3600, "day": DAY_S, "month": 30.44 * DAY_S, "year": 365.25 * DAY_S}
_JAPANESE = {"min": "分", "hour": "時間", "day": "日", "month": "か月", "year": "年"}
_DEFAULT_MAX_BARS = 200
MAX_BARS = 200_000


class Interval:
    def __init__(self, name: str) -> None:
        number, self._unit = re.findall(r"\d+|\D+", name)
        self._number = int(number)
        self.name = name
        self.seconds: float = self._number * _UNIT_S[self._unit]
        plural = "" if self._unit == "min" else "s"
        self.english = self._unit if self._number == 1 else f"{number} {self._unit}{plural}"
        self.japanese = f"{number}{_JAPANESE[self._unit]}"

    def holds(self, step_s: float) -> bool:
        """Whether a bar takes in whole steps of this length. Months and years vary a little."""
        if self._unit in ("month", "year"):
            return step_s <= 1.05 * self.seconds
        return step_s == 0 or self.seconds % step_s == 0

    def edges_s(self, period: Period, zone: tzinfo) -> Floats:
        """Edges from the one at or before the period's start to the first after its end."""
        if (period.end_s - period.start_s) / self.seconds > MAX_BARS:
            raise ChartError(
                f"--interval {self.name} gives over {MAX_BARS:,} bars: choose a longer one"
            )
        start, end = (instant(at).astimezone(zone) for at in (period.start_s, period.end_s))
        if self._unit in ("month", "year"):
            step = self._number * (12 if self._unit == "year" else 1)
            first, last = ((at.year * 12 + at.month - 1) // step for at in (start, end))
            months = range(first * step, (last + 2) * step, step)
            return np.array(
                [
                    datetime(
                        min(max(month // 12, 1), 9999), month % 12 + 1, 1, tzinfo=zone
                    ).timestamp()
                    for month in months
                ]
            )
        midnight_s = start.replace(hour=0, minute=0, second=0, microsecond=0).timestamp()
        first, last = (
            math.floor((at - midnight_s) / self.seconds) for at in (period.start_s, period.end_s)
        )
        return midnight_s + np.arange(first, last + 2, dtype=np.float64) * self.seconds


def choose_interval(name: str | None, period: Period, step_s: float = 0) -> Interval:
    """The interval of this name, or one that suits the period and holds whole steps."""
    if name is not None:
        return Interval(name)
    shortest_s = (period.end_s - period.start_s) / _DEFAULT_MAX_BARS
    choices = [Interval(each) for each in INTERVALS]
    return next(
        (each for each in choices if each.seconds >= shortest_s and each.holds(step_s)), choices[-1]
    )
