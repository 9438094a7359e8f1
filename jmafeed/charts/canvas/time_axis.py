"""Time along a panel's foot, in the sheet's zone."""

from matplotlib import dates
from matplotlib.axes import Axes

from jmafeed.charts.canvas.sheet import PALE, Sheet
from jmafeed.domain.hypocentres import Floats
from jmafeed.seismicity.period import DAY_S, Period

# Figures only, so that one set serves both languages. From years down to seconds.
_TICKS = ["%Y", "%Y-%m", "%m-%d", "%H:%M", "%H:%M", "%H:%M:%S"]
_FIRST_TICKS = ["", "%Y-%m", "%m-%d", "%m-%d", "%H:%M", "%H:%M:%S"]
_OFFSETS = ["", "", "%Y", "%Y-%m-%d", "%Y-%m-%d", "%Y-%m-%d"]


def days(time_s: Floats) -> Floats:
    """Matplotlib counts days from the same moment as we count seconds."""
    return time_s / DAY_S


def draw_time_axis(sheet: Sheet, axes: Axes, period: Period, ticks: int = 9) -> None:
    margin_s = 0.01 * (period.end_s - period.start_s) or 1800
    axes.set_xlim((period.start_s - margin_s) / DAY_S, (period.end_s + margin_s) / DAY_S)
    label_time_axis(sheet, axes, ticks)
    if period.covered and period.uncovered:
        axes.broken_barh(
            [(since / DAY_S, (until - since) / DAY_S) for since, until in period.uncovered],
            (0, 1),
            transform=axes.get_xaxis_transform(),
            color=PALE,
            zorder=0,
        )
        sheet.note("Uncovered time is shaded grey.", "灰色は震源カタログのない期間です。")


def label_time_axis(sheet: Sheet, axes: Axes, ticks: int = 9) -> None:
    zone = sheet.say.zone
    locator = dates.AutoDateLocator(zone, minticks=3, maxticks=max(ticks, 7))  # type: ignore[no-untyped-call]
    axes.xaxis.set_major_locator(locator)
    axes.xaxis.set_major_formatter(
        dates.ConciseDateFormatter(locator, zone, _TICKS, _OFFSETS, _FIRST_TICKS)  # type: ignore[no-untyped-call]
    )
    axes.set_xlabel(sheet.say.time_axis)
    axes.grid(True)
