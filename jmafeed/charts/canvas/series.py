"""Amounts over time, as bars or as a running sum."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator, StrMethodFormatter

from jmafeed.charts.canvas.sheet import BLUE
from jmafeed.charts.canvas.symbols import MAX_VECTOR_POINTS
from jmafeed.charts.canvas.time_axis import days
from jmafeed.domain.hypocentres import Floats
from jmafeed.seismicity.period import Period


def bar_totals(edges_s: Floats, time_s: Floats, weights: Floats | None) -> Floats:
    """The sum of the weights, or the number of times, between each edge and the next."""
    # np.histogram takes differences of a running sum, which loses small bars after a great one.
    totals = np.bincount(np.searchsorted(edges_s, time_s, "right") - 1, weights, len(edges_s) - 1)
    return totals.astype(np.float64)


def draw_bars(axes: Axes, edges_s: Floats, heights: Floats, floor: float = 0) -> None:
    # The outline keeps a bar that is narrower than a pixel in sight.
    axes.fill_between(
        days(edges_s),
        floor,
        np.append(heights, floor),
        step="post",
        color=BLUE,
        linewidth=0.3,
        rasterized=len(heights) > MAX_VECTOR_POINTS,
    )


def draw_running_sum(
    axes: Axes, period: Period, time_s: Floats, amounts: Floats, colour: str = BLUE
) -> None:
    times = days(np.concatenate([[period.start_s], time_s, [period.end_s]]))
    axes.step(times, np.pad(amounts, 1).cumsum(), where="post", color=colour, linewidth=1.4)


def draw_count_axis(axes: Axes, highest: float) -> None:
    axes.set_ylim(0, 1.05 * max(highest, 1))
    axes.yaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=True))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
