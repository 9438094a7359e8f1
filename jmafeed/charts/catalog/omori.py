"""The rate of aftershocks, with the modified Omori law."""

import math

import numpy as np

from jmafeed.charts.canvas.sheet import BLUE, VERMILION, Sheet
from jmafeed.charts.options import CatalogView
from jmafeed.seismicity.aftershocks import select_aftershocks
from jmafeed.seismicity.caveats import unknown_magnitudes
from jmafeed.seismicity.completeness import choose_cutoff
from jmafeed.seismicity.errors import require


def chart(sheet: Sheet, view: CatalogView) -> None:
    say = sheet.say
    cutoff = choose_cutoff(view.hypocentres.magnitude, view.period, view.min_magnitude)
    sequence = select_aftershocks(view.hypocentres, view.period, cutoff, sheet.options.mainshock)
    count = len(sequence.days)
    require(count, 1, "aftershocks", "a chart of their rate")

    bins = min(max(round(math.sqrt(count)), 8), 30)
    edges = np.geomspace(0.99 * sequence.days[0], 1.0001 * sequence.spans_days[-1, 1], bins + 1)
    counts = np.histogram(sequence.days, edges)[0]
    observed_days = sum(np.diff(edges.clip(start, end)) for start, end in sequence.spans_days)
    filled = (counts > 0) & (observed_days > 0)
    width = np.asarray(observed_days)[filled]

    sheet.resize(7.5, 5.2)
    axes = sheet.panel()
    axes.errorbar(
        np.sqrt(edges[:-1] * edges[1:])[filled],
        counts[filled] / width,
        # Even on the scale of square roots, as a Poisson count's error is: never down to zero.
        (np.sqrt(counts[filled]) + np.array([[-0.25], [0.25]])) / width,
        fmt="o",
        color=BLUE,
        markersize=4,
        elinewidth=0.7,
        label=say("Observed", "観測") + f", M ≥ {cutoff:g} (n = {count:,})",
    )
    lowest = (counts[filled] / width).min()
    with sheet.fitting():
        fit = sequence.fit()
        time = np.geomspace(edges[0], edges[-1], 200)
        law = (
            f"K / (t + c)ᵖ:  p = {fit.p:.2f} ± {fit.p_error:.2f},  "
            f"c = {fit.c_days:.2g} {say('days', '日')},  K = {fit.k:.4g}"
        )
        axes.plot(time, fit.rate_per_day(time), color=VERMILION, label=law)
        lowest = min(lowest, fit.rate_per_day(time)[-1])
    axes.set(xscale="log", yscale="log")
    axes.set_ylim(bottom=lowest / 3)
    axes.set_xlabel(say("Time after the mainshock (days)", "本震からの経過時間（日）"))
    axes.set_ylabel(say("Aftershocks per day", "1日あたりの余震回数"))
    size = "" if sequence.mainshock_magnitude is None else f"M{sequence.mainshock_magnitude:.1f}, "
    axes.set_title(f"{say('Mainshock', '本震')}: {size}{say.moment(sequence.mainshock_s)}")
    axes.grid(True)
    axes.legend(loc="lower left")
    sheet.caveats(unknown_magnitudes(view.hypocentres))
    sheet.caveats(sequence.caveats)
