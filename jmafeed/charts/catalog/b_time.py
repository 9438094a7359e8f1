"""b over time, above the completeness that it depends on."""

from collections.abc import Sequence

import numpy as np

from jmafeed.charts.canvas.sheet import BLUE, GREEN, GREY, INK, VERMILION, Sheet
from jmafeed.charts.canvas.time_axis import days, draw_time_axis
from jmafeed.charts.options import CatalogView
from jmafeed.domain.hypocentres import Floats
from jmafeed.seismicity.b_value import estimate_b
from jmafeed.seismicity.caveats import cut_completeness, unknown_magnitudes
from jmafeed.seismicity.completeness import CURVATURE_CORRECTION, choose_cutoff, maximum_curvature
from jmafeed.seismicity.variation import EventWindow, b_over_time, completeness_over_time


def chart(sheet: Sheet, view: CatalogView) -> None:
    say, hypocentres, size = sheet.say, view.hypocentres, sheet.options.window_events
    cutoff = choose_cutoff(hypocentres.magnitude, view.period, view.min_magnitude)
    windows, fits, incomplete = zip(*b_over_time(hypocentres, cutoff, size), strict=True)
    sheet.resize(9, 5.6)
    upper, lower = sheet.figure.subplots(2, sharex=True, height_ratios=(2, 1))

    middle, half = _times(windows)
    upper.errorbar(
        middle,
        [fit.b for fit in fits],
        [fit.error for fit in fits],
        half,
        "o-",
        color=BLUE,
        markersize=3.5,
        linewidth=1,
        elinewidth=0.5,
        label=say(
            f"About {windows[0].count:,} earthquakes of M ≥ {cutoff:g} each, ± 1σ",
            f"M ≥ {cutoff:g} の地震 約 {windows[0].count:,} 個ごと、± 1σ",
        ),
    )
    if (lacking := np.array(incomplete)).any():
        low = np.array([fit.b for fit in fits])[lacking]
        label = say("Incomplete, so too low", "検知漏れのため過小")
        upper.plot(middle[lacking], low, "o", ms=5, mfc="white", mec=INK, zorder=3, label=label)
    whole = estimate_b(hypocentres.magnitude, cutoff).b
    label = say(f"Whole period, {whole:.2f}", f"全期間 {whole:.2f}")
    upper.axhline(whole, color=VERMILION, linestyle="--", linewidth=1, label=label)
    upper.set_ylabel(say("b-value", "b 値"))

    windows, found = zip(*completeness_over_time(hypocentres, size), strict=True)
    lower.plot(
        _times(windows)[0],
        [each.maximum_curvature + CURVATURE_CORRECTION for each in found],
        "s-",
        color=GREEN,
        markersize=3,
        linewidth=1,
        label=say("Maximum curvature + 0.2", "最大曲率法 + 0.2"),
    )
    lower.axhline(cutoff, color=GREY, ls="--", lw=1, label=say("Cut-off for b", "b 値の計算の下限"))
    lower.set_ylabel(say("Completeness (M)", "検知下限 (M)"))
    for axes in (upper, lower):
        draw_time_axis(sheet, axes, view.period)
        axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0)
    upper.set_xlabel("")
    sheet.caveats(unknown_magnitudes(hypocentres))
    sheet.caveats(cut_completeness(view.min_magnitude, maximum_curvature(hypocentres.magnitude)))


def _times(windows: Sequence[EventWindow]) -> tuple[Floats, Floats]:
    """The middle of each window, and half its length."""
    start, end = days(np.array([(window.start_s, window.end_s) for window in windows])).T
    return (start + end) / 2, (end - start) / 2
