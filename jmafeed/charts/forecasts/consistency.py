"""Each consistency test: what the forecast makes of the statistic, and what was observed."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator
from matplotlib.typing import HashableList

from jmafeed.charts.canvas.sheet import GREY, INK, PALE, SKY, VERMILION, Sheet
from jmafeed.charts.forecasts.forecast import introduce, note_coverage
from jmafeed.forecast.evaluation.result import SIGNIFICANCE, CsepResult
from jmafeed.forecast.evaluation.suite import Evaluation

_TITLES = {
    "N": ("N-test: number", "N テスト（地震数）"),
    "NB": ("N-test: negative binomial", "N テスト（負の二項分布）"),
    "L": ("L-test: likelihood", "L テスト（尤度）"),
    "CL": ("CL-test: conditional likelihood", "CL テスト（条件付き尤度）"),
    "M": ("M-test: magnitude", "M テスト（規模分布）"),
    "S": ("S-test: space", "S テスト（空間分布）"),
}
_LAYOUT: list[HashableList[str]] = [["N", "NB", "L", "key"], ["CL", "M", "S", "key"]]
_BARS = 40


def chart(sheet: Sheet, evaluation: Evaluation) -> None:
    say = sheet.say
    introduce(sheet, evaluation.forecast)
    sheet.resize(13, 6)
    panels = sheet.figure.subplot_mosaic(_LAYOUT, width_ratios=(3, 3, 3, 2))
    key = panels["key"]
    for name, titles in _TITLES.items():
        axes, result = panels[name], evaluation.tests[name]
        axes.set_title(f"{say(*titles)}\n{_verdict(sheet, result)}")
        _draw_test(sheet, axes, result, counts=name in ("N", "NB"))
    key.set_axis_off()
    simulated = say(
        f"{evaluation.simulations:,} simulated catalogs",
        f"シミュレーション {evaluation.simulations:,} 回",
    )
    key.legend(
        handles=[
            Patch(color=SKY, label=simulated),
            Patch(color=PALE, label=say("Rejected: a tail of 2.5%", "棄却域（片側 2.5%）")),
            Line2D([], [], color=VERMILION, linewidth=2, label=say("Observed", "観測値")),
        ],
        loc="center",
        fontsize=9,
        title=say(
            f"Expected {evaluation.forecast.expected:.3g}, observed {len(evaluation.observed):,}",
            f"期待値 {evaluation.forecast.expected:.3g}、観測 {len(evaluation.observed):,}",
        ),
    )
    if evaluation.elapsed_share < 1:
        sheet.note(
            f"The round is {evaluation.elapsed_share:.0%} over; the forecast is scaled to that.",
            f"予測期間の {evaluation.elapsed_share:.0%} が経過した時点の途中結果です。",
        )
    note_coverage(sheet, evaluation.covered_share, evaluation.elapsed_share)


def _verdict(sheet: Sheet, result: CsepResult) -> str:
    verdict = sheet.say(
        result.verdict, {True: "棄却されず", False: "棄却", None: "判定なし"}[result.passed]
    )
    symbols = {"delta1": "δ₁", "delta2": "δ₂", "quantile": sheet.say("quantile", "分位")}
    figures = [
        f"{symbol} = {value:.3f}"
        for name, symbol in symbols.items()
        if (value := result.figures.get(name)) is not None
    ]
    return ", ".join([verdict, *figures])


def _draw_test(sheet: Sheet, axes: Axes, result: CsepResult, counts: bool) -> None:
    say, simulated, observed = sheet.say, result.simulated, result.statistic

    def write(text: str) -> None:
        box = {"facecolor": "white", "edgecolor": "none", "alpha": 0.8}
        axes.text(0.5, 0.5, text, ha="center", color=INK, bbox=box, transform=axes.transAxes)

    if observed == -math.inf:
        write(say("An earthquake fell where\nthe rate is zero", "期待値ゼロの場所で地震が発生"))
    elif observed is None and counts:
        write(say("Too little catalog\nbefore the round", "期間前のカタログが不足"))
    elif observed is None:
        write(say("No earthquake was observed", "対象の地震なし"))
    if simulated is None or observed is None:
        axes.set(xticks=[], yticks=[])
        return

    low, high = float(simulated.min()), float(simulated.max())
    if counts:
        step = math.ceil((high - low + 1) / _BARS)
        edges = np.arange(low - 0.5, high + step, step, dtype=np.float64)
        axes.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1))
    else:
        margin = 0.5 if high - low < 1e-6 else 0
        edges = np.linspace(low - margin, high + margin, _BARS + 1)
    heights = np.histogram(simulated, edges)[0]
    axes.stairs(heights, edges, fill=True, color=SKY, zorder=2)
    if len(heights) > _BARS / 2 and heights.max() > len(simulated) / 2:
        # One bar would dwarf the long tail, which is where the test is decided.
        axes.set_yscale("symlog", linthresh=1, linscale=0.3)
        axes.yaxis.set_major_formatter("{x:,.0f}")
    if math.isfinite(observed):
        axes.axvline(observed, color=VERMILION, linewidth=2, zorder=3)
    axes.autoscale_view()
    left, right = axes.get_xlim()
    tails = np.quantile(simulated, [SIGNIFICANCE, 1 - SIGNIFICANCE], method="inverted_cdf")
    axes.axvspan(left, max(left, tails[0] - 0.5 * counts), color=PALE, linewidth=0)
    if counts:
        axes.axvspan(min(right, tails[1] + 0.5), right, color=PALE, linewidth=0)
    axes.set_xlim(left, right)
    axes.set_xlabel(say("Earthquakes", "地震数") if counts else say("Log-likelihood", "対数尤度"))
    axes.set_ylabel(say("Simulations", "度数"), color=GREY)
