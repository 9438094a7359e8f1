"""The magnitude-frequency distribution, with the Gutenberg-Richter line."""

from contextlib import suppress

import numpy as np
from matplotlib.axes import Axes

from jmafeed.charts.canvas.sheet import BLUE, GREEN, GREY, VERMILION, Sheet
from jmafeed.charts.options import CatalogView
from jmafeed.seismicity.b_value import estimate_b, estimate_b_positive
from jmafeed.seismicity.caveats import disagreeing_b, low_cutoff, unknown_magnitudes
from jmafeed.seismicity.completeness import choose_cutoff, maximum_curvature
from jmafeed.seismicity.errors import NoEstimateError, require
from jmafeed.seismicity.magnitudes import histogram


def chart(sheet: Sheet, view: CatalogView) -> None:
    sheet.resize(7.5, 5.2)
    draw_distribution(sheet, sheet.panel(), view)


def draw_distribution(sheet: Sheet, axes: Axes, view: CatalogView) -> None:
    say = sheet.say
    bins, counts = histogram(view.hypocentres.magnitude)
    require(int(counts.sum()), 1, "known magnitudes", "a distribution")
    at_or_above = counts[::-1].cumsum()[::-1]
    filled = counts > 0
    labels = say("M or greater", "M 以上の積算"), say("In each 0.1 bin", "0.1 刻みの度数")
    axes.plot(bins[filled], at_or_above[filled], "o", color=BLUE, ms=4, label=labels[0])
    axes.plot(bins[filled], counts[filled], "^", color=GREY, mfc="none", ms=4, label=labels[1])
    with sheet.fitting():
        _draw_law(sheet, axes, view, bins[-1])
    axes.set(yscale="log", xlabel=say.magnitude_axis, ylabel=say("Earthquakes", "地震数"))
    axes.set_ylim(0.7, max(at_or_above[0] ** 1.25, 10))  # headroom for the legend
    axes.grid(True)
    axes.legend(loc="upper right", frameon=True, edgecolor="none", framealpha=0.9)
    sheet.caveats(unknown_magnitudes(view.hypocentres))


def _draw_law(sheet: Sheet, axes: Axes, view: CatalogView, largest: float) -> None:
    say, magnitude = sheet.say, view.hypocentres.magnitude
    fit = estimate_b(magnitude, choose_cutoff(magnitude, view.period, view.min_magnitude))
    ends = np.array([fit.cutoff, largest])
    label = f"b = {fit.b:.3f} ± {fit.error:.3f}, a = {fit.a:.2f} (n = {fit.count:,})"
    axes.plot(ends, 10 ** (fit.a - fit.b * ends), color=VERMILION, label=label)
    with suppress(NoEstimateError):
        positive = estimate_b_positive(magnitude, fit.cutoff)
        label = f"b-positive = {positive.b:.3f} ± {positive.error:.3f} (n = {positive.count:,})"
        # It gives a slope alone, which is drawn from the same point as the other line.
        expected = fit.count * 10 ** (-positive.b * (ends - fit.cutoff))
        axes.plot(ends, expected, color=GREEN, linestyle="-.", label=label)
        sheet.caveats(disagreeing_b(fit, positive))
    label = say("Cut-off", "下限")
    if view.min_magnitude is None:
        label = say("Estimated completeness", "検知下限（推定）")
    axes.axvline(fit.cutoff, color=GREY, ls="--", lw=0.8, label=f"{label} M{fit.cutoff:.1f}")
    sheet.caveats(low_cutoff(fit.cutoff, maximum_curvature(magnitude)))
