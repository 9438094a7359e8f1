"""Pairs of hypocentres within each distance, whose slope is the fractal dimension."""

import numpy as np

from jmafeed.charts.canvas.sheet import BLUE, GREY, VERMILION, Sheet
from jmafeed.charts.options import CatalogView
from jmafeed.seismicity.caveats import unknown_depths
from jmafeed.seismicity.fractal import DEFAULT_MAX_DISTANCE_KM, MAX_EVENTS, estimate_dimension


def chart(sheet: Sheet, view: CatalogView) -> None:
    say = sheet.say
    fit = estimate_dimension(
        view.hypocentres, sheet.options.max_distance_km or DEFAULT_MAX_DISTANCE_KM
    )
    sheet.resize(7.5, 5.2)
    axes = sheet.panel()
    grows = np.diff(fit.pairs_within, prepend=0) > 0
    distance_km = fit.distance_km[grows]
    axes.loglog(
        distance_km, fit.pairs_within[grows], "o", color=BLUE, ms=4, label=say("Observed", "観測")
    )
    ends = np.array([max(distance_km[0], fit.max_distance_km / 30), fit.max_distance_km])
    axes.loglog(
        ends,
        fit.pairs * (ends / fit.max_distance_km) ** fit.dimension,
        color=VERMILION,
        label=f"d = {fit.dimension:.2f} ({fit.pairs:,} {say('pairs', '組')})",
    )
    label = say("Longest distance fitted", "計算に用いた距離の上限")
    label += f", {fit.max_distance_km:.3g} km"
    axes.axvline(fit.max_distance_km, color=GREY, linestyle="--", linewidth=0.8, label=label)
    axes.set_xlabel(say("Distance between hypocentres (km)", "震源間距離 (km)"))
    axes.set_ylabel(say("Pairs within the distance", "距離以内の震源の組の数"))
    axes.grid(True)
    axes.legend(loc="lower right", frameon=True, edgecolor="none")
    sheet.caveats(unknown_depths(view.hypocentres))
    if fit.count == MAX_EVENTS:
        sheet.note(
            f"From a random sample of {fit.count:,} hypocentres.",
            f"無作為に抽出した {fit.count:,} 個の震源から計算しました。",
        )
