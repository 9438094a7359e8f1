"""Depth, magnitude, number, energy and moment over time."""

import math

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from jmafeed.charts.canvas.intervals import Interval, choose_interval
from jmafeed.charts.canvas.legend import side_legend
from jmafeed.charts.canvas.series import bar_totals, draw_bars, draw_count_axis, draw_running_sum
from jmafeed.charts.canvas.sheet import BLUE, INK, Sheet
from jmafeed.charts.canvas.symbols import MAX_VECTOR_POINTS, Symbols
from jmafeed.charts.canvas.time_axis import days, draw_time_axis
from jmafeed.charts.catalog.sections import draw_depth_axis
from jmafeed.charts.options import CatalogView, ChartError
from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.seismicity.caveats import unknown_magnitudes
from jmafeed.seismicity.energy import energy_j, moment_nm

# Finer than the pixels of any chart. Stems within one column hide behind the tallest.
_STEM_COLUMNS = 3000


def time_depth(sheet: Sheet, view: CatalogView) -> None:
    sheet.resize(9.5, 5.4)
    axes, symbols = sheet.panel(), Symbols(sheet, view)
    draw_depth_axis(sheet, axes, view.hypocentres)
    symbols.draw(axes, days(view.hypocentres.time_s), view.hypocentres.depth_km)
    draw_time_axis(sheet, axes, view.period)
    side_legend(axes, symbols.legend())


def magnitude_time(sheet: Sheet, view: CatalogView) -> None:
    draw_magnitudes(sheet, sheet.panel(), view)


def count(sheet: Sheet, view: CatalogView) -> None:
    draw_counts(sheet, sheet.panel(), view)


def cumulative_count(sheet: Sheet, view: CatalogView) -> None:
    axes = sheet.panel()
    draw_cumulative_count(sheet, axes, view)
    draw_time_axis(sheet, axes, view.period)


def energy(sheet: Sheet, view: CatalogView) -> None:
    axes, measured = sheet.panel(), _measured(sheet, view)
    interval, edges_s, totals = _bars(sheet, view, measured.time_s, energy_j(measured.magnitude))
    # One great earthquake outweighs years of others, so a linear axis would show a single bar.
    floor = 10.0 ** math.floor(math.log10(totals[totals > 0].min()) - 0.1)
    draw_bars(axes, edges_s, np.maximum(totals, floor), floor)
    draw_time_axis(sheet, axes, view.period)
    axes.set(yscale="log", ylim=(floor, 3 * totals.max()))
    axes.set_ylabel(
        sheet.say(
            f"Energy per {interval.english} (J)", f"{interval.japanese}あたりのエネルギー (J)"
        )
    )
    _note_energy(sheet)


def cumulative_energy(sheet: Sheet, view: CatalogView) -> None:
    measured = _measured(sheet, view)
    label = sheet.say("Cumulative energy", "積算エネルギー")
    _cumulative(sheet, view, measured.time_s, energy_j(measured.magnitude), label, "J")
    _note_energy(sheet)


def cumulative_moment(sheet: Sheet, view: CatalogView) -> None:
    measured = _measured(sheet, view)
    label = sheet.say("Cumulative moment", "積算モーメント")
    _cumulative(sheet, view, measured.time_s, moment_nm(measured.magnitude), label, "N m")
    sheet.note(
        "log M₀ = 1.5 M + 9.1, taking the catalog's magnitude for Mw.",
        "log M₀ = 1.5 M + 9.1（カタログのマグニチュードを Mw とみなす）",
    )


def draw_magnitudes(sheet: Sheet, axes: Axes, view: CatalogView) -> None:
    measured = _measured(sheet, view)
    time, magnitude = days(measured.time_s), measured.magnitude
    floor = math.ceil(2 * magnitude.min() - 1.001) / 2
    columns = np.floor((time - time[0]) / (np.ptp(time) or 1) * _STEM_COLUMNS)
    firsts = np.flatnonzero(np.diff(columns, prepend=-1))
    tallest = np.maximum.reduceat(magnitude, firsts)
    axes.vlines(time[firsts], floor, tallest, color=BLUE, linewidth=0.4, alpha=0.6)
    axes.plot(
        time,
        magnitude,
        "o",
        color=BLUE,
        markersize=min(max(16 * len(time) ** -0.22, 1.8), 4),
        markeredgewidth=0,
        rasterized=len(time) > MAX_VECTOR_POINTS,
    )
    largest = int(magnitude.argmax())
    axes.annotate(
        f"M{magnitude[largest]:.1f}",
        (time[largest], magnitude[largest]),
        (3, 3),
        textcoords="offset points",
        size=8,
    )
    axes.set_ylim(floor, magnitude.max() + 0.6)
    axes.set_ylabel(sheet.say.magnitude_axis)
    draw_time_axis(sheet, axes, view.period)


def draw_counts(sheet: Sheet, axes: Axes, view: CatalogView) -> None:
    interval, edges_s, counts = _bars(sheet, view, view.hypocentres.time_s, None)
    draw_bars(axes, edges_s, counts)
    draw_time_axis(sheet, axes, view.period)
    draw_count_axis(axes, float(counts.max()))
    axes.set_ylabel(
        sheet.say(f"Earthquakes per {interval.english}", f"{interval.japanese}あたりの地震回数")
    )


def draw_cumulative_count(sheet: Sheet, axes: Axes, view: CatalogView, colour: str = BLUE) -> None:
    time_s = view.hypocentres.time_s
    draw_running_sum(axes, view.period, time_s, np.ones_like(time_s), colour)
    draw_count_axis(axes, len(time_s))
    axes.set_ylabel(
        sheet.say("Cumulative number", "積算回数"), color=INK if colour == BLUE else colour
    )


def _measured(sheet: Sheet, view: CatalogView) -> Hypocentres:
    measured = view.hypocentres.where(~np.isnan(view.hypocentres.magnitude))
    if len(measured) == 0:
        raise ChartError("no selected earthquake has a known magnitude")
    sheet.caveats(unknown_magnitudes(view.hypocentres))
    return measured


def _bars(
    sheet: Sheet, view: CatalogView, time_s: Floats, weights: Floats | None
) -> tuple[Interval, Floats, Floats]:
    interval = choose_interval(sheet.options.interval, view.period)
    edges_s = interval.edges_s(view.period, sheet.say.zone)
    return interval, edges_s, bar_totals(edges_s, time_s, weights)


def _cumulative(
    sheet: Sheet, view: CatalogView, time_s: Floats, amounts: Floats, label: str, unit: str
) -> None:
    highest = max(map(abs, sheet.options.y_range or [amounts.sum()]))
    axes, exponent = sheet.panel(), math.floor(math.log10(highest))
    draw_running_sum(axes, view.period, time_s, amounts)
    axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value / 10.0**exponent:g}"))
    axes.set_ylim(bottom=0)
    power = str(exponent).translate(str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹"))
    axes.set_ylabel(f"{label} (10{power} {unit})")
    draw_time_axis(sheet, axes, view.period)


def _note_energy(sheet: Sheet) -> None:
    sheet.note(
        "log E = 1.5 M + 4.8, taking the catalog's magnitude for Ms.",
        "log E = 1.5 M + 4.8（カタログのマグニチュードを Ms とみなす）",
    )
