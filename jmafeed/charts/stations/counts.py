"""The earthquakes counted at one station, as a histogram, a line or a running sum."""

from typing import NamedTuple

import numpy as np

from jmafeed.charts.canvas.intervals import choose_interval
from jmafeed.charts.canvas.series import bar_totals, draw_bars, draw_count_axis, draw_running_sum
from jmafeed.charts.canvas.sheet import BLUE, Sheet
from jmafeed.charts.canvas.time_axis import days, draw_time_axis
from jmafeed.charts.flags import CountStyle
from jmafeed.charts.options import ChartError
from jmafeed.domain.hypocentres import Floats
from jmafeed.seismicity.period import Period

# With more points, their dots would merge into a thick line.
_MAX_DOTS = 120


class StationCounts(NamedTuple):
    """`counts` earthquakes at each of the sorted `time_s`.

    A file's counts are each for the `step_s` from their time. Where that is 0, they are the single
    earthquakes of the stored intensities. `conditions` are worded in English and Japanese.
    """

    code: str
    name: str | None
    time_s: Floats
    counts: Floats
    period: Period
    step_s: float = 0
    conditions: tuple[tuple[str, str], ...] = ()


def chart(sheet: Sheet, station: StationCounts) -> None:
    say, period, axes = sheet.say, station.period, sheet.panel()
    parts = [
        f"{say.name(station.name)} {say.name(station.code, '?')}".strip(),
        say.span(period.start_s, period.end_s),
        f"N = {station.counts.sum():,.0f}",
        *(say.name(say(*wordings), "?") for wordings in station.conditions),
    ]
    sheet.subtitle = "  ·  ".join(parts)
    if sheet.options.style is CountStyle.CUMULATIVE:
        counted_by_s = np.minimum(station.time_s + station.step_s, period.end_s)
        draw_running_sum(axes, period, counted_by_s, station.counts)
        draw_count_axis(axes, float(station.counts.sum()))
        axes.set_ylabel(say("Cumulative number", "積算回数"))
    else:
        interval = choose_interval(sheet.options.interval, period, station.step_s)
        if not interval.holds(station.step_s):
            raise ChartError(f"the file's counts cannot be divided into bars of {interval.name}")
        edges_s = interval.edges_s(period, say.zone)
        # By its middle, a count goes to the bar that holds most of its time.
        middle_s = np.minimum(station.time_s + station.step_s / 2, period.end_s)
        totals = bar_totals(edges_s, middle_s, station.counts)
        if sheet.options.style is CountStyle.LINE:
            within = edges_s[:-1] < max(period.end_s, edges_s[0] + 1)
            middles, marker = (edges_s[:-1] + edges_s[1:]) / 2, "o" * (len(totals) <= _MAX_DOTS)
            axes.plot(
                days(middles[within]), totals[within], c=BLUE, lw=1.2, marker=marker, ms=3, zorder=3
            )
        else:
            draw_bars(axes, edges_s, totals)
        draw_count_axis(axes, float(totals.max()))
        axes.set_ylabel(
            say(f"Earthquakes per {interval.english}", f"{interval.japanese}あたりの地震回数")
        )
    draw_time_axis(sheet, axes, period)
    if not station.step_s:
        sheet.note(
            "Earthquakes felt at the station. Time for which no intensities are stored shows none.",
            "この観測点の有感地震の回数です。震度データのない期間は 0 回と表示されます。",
        )
