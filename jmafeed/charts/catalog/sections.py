"""Hypocentres projected on a line at any azimuth: against depth, and against time."""

import math

import numpy as np
from matplotlib.axes import Axes

from jmafeed.charts.canvas.legend import LegendSection, side_legend
from jmafeed.charts.canvas.sheet import Sheet
from jmafeed.charts.canvas.symbols import Symbols
from jmafeed.charts.canvas.time_axis import days, draw_time_axis
from jmafeed.charts.catalog.epicentres import draw_epicentres, frame_of
from jmafeed.charts.catalog.mechanisms import AxisBars
from jmafeed.charts.catalog.profile import EAST, NORTH, Profile, chosen_profile
from jmafeed.charts.options import CatalogView, ChartError
from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.seismicity.caveats import unknown_depths


def section(sheet: Sheet, view: CatalogView) -> None:
    bars = AxisBars(sheet, view)
    axes, profile, symbols = _beside_map(sheet, view, EAST, bars.legend())
    draw_depth_axis(sheet, axes, view.hypocentres.where(np.isfinite(profile.distance_km)))
    draw_section(sheet, axes, view, profile, symbols)
    bars.draw_on_section(axes, profile)


def space_time(sheet: Sheet, view: CatalogView) -> None:
    axes, profile, symbols = _beside_map(sheet, view, NORTH)
    draw_space_time(sheet, axes, view, profile, symbols)


def draw_section(
    sheet: Sheet,
    axes: Axes,
    view: CatalogView,
    profile: Profile,
    symbols: Symbols,
    scale: float = 1.0,
) -> None:
    symbols.draw(axes, profile.distance_km, view.hypocentres.depth_km, scale)
    axes.set(xlim=(0, profile.length_km), xlabel=profile.label(sheet))
    axes.set_title(profile.ends[0], loc="left")
    axes.set_title(profile.ends[1], loc="right")
    axes.grid(True)
    if sheet.options.true_scale:
        axes.set_aspect("equal", anchor="N")
        sheet.note("Depth and distance are drawn at one scale.", "断面図の縦と横の縮尺は同じです。")
    else:
        sheet.note(
            "Depth and distance are drawn at different scales.",
            "断面図の縦と横の縮尺は異なります。",
        )


def draw_space_time(
    sheet: Sheet,
    axes: Axes,
    view: CatalogView,
    profile: Profile,
    symbols: Symbols,
    scale: float = 1.0,
) -> None:
    symbols.draw(axes, days(view.hypocentres.time_s), profile.distance_km, scale)
    axes.set(ylim=(0, profile.length_km), ylabel=profile.label(sheet))
    draw_time_axis(sheet, axes, view.period)


def draw_depth_axis(sheet: Sheet, axes: Axes, hypocentres: Hypocentres) -> None:
    depth_km = hypocentres.depth_km
    if np.isnan(depth_km).all():
        raise ChartError("no selected earthquake has a known depth")
    sheet.caveats(unknown_depths(hypocentres))
    axes.set_ylabel(sheet.say.depth_axis)
    if sheet.options.depth_range:
        top, bottom = sheet.options.depth_range
        axes.set_ylim(bottom, top)
        if beyond := int(((depth_km < top) | (depth_km > bottom)).sum()):
            sheet.note(
                f"Beyond the ends of the depth axis: {beyond:,}.",
                f"深さの軸の範囲外の地震が {beyond:,} 個あります。",
            )
        return
    top, bottom = min(float(np.nanmin(depth_km)), 0), max(float(np.nanmax(depth_km)), 10)
    usual = max(float(np.nanquantile(depth_km, 0.995)), 20)
    if bottom > 4 * usual:  # a few deep earthquakes would flatten all the others into a line
        bottom = 10 * math.ceil(0.15 * usual)
        below = int((depth_km > bottom).sum())
        sheet.note(
            f"Deeper than {bottom} km, and so below the depth axis: {below:,}.",
            f"深さ {bottom} km を超える {below:,} 個は深さの軸の範囲外です。",
        )
    axes.set_ylim(bottom + 0.04 * (bottom - top), top - 0.02 * (bottom - top))


def _beside_map(
    sheet: Sheet, view: CatalogView, azimuth: float, *keys: LegendSection
) -> tuple[Axes, Profile, Symbols]:
    """A panel with its legend, next to a small map that shows where the line runs."""
    frame, symbols = frame_of(sheet, view), Symbols(sheet, view)
    profile = chosen_profile(sheet, view, frame, azimuth)
    sheet.resize(12.5, 5.4)
    if sheet.options.true_scale:  # matplotlib's layout cuts off the legend of a fixed shape
        locator, axes = sheet.place(0.8, 0.25, 3.0, 4.6), sheet.place(4.5, 0.25, 6.0, 4.6)
    else:
        locator, axes = sheet.figure.subplots(1, 2, width_ratios=(1, 2))
    overlays = draw_epicentres(sheet, locator, view, frame, symbols, scale=0.55)
    locator.set_anchor("N")
    profile.mark(sheet, locator)
    side_legend(axes, [*symbols.legend(), *keys, ("", overlays)])
    return axes, profile, symbols
