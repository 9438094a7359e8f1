"""EPOS's combined sheet: the map, two sections, and the course of the activity."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager

from matplotlib.axes import Axes

from jmafeed.charts.canvas.legend import side_legend
from jmafeed.charts.canvas.sheet import GREY, VERMILION, Sheet
from jmafeed.charts.canvas.symbols import Symbols
from jmafeed.charts.catalog.b_value import draw_distribution
from jmafeed.charts.catalog.epicentres import draw_epicentres, frame_of, name_largest
from jmafeed.charts.catalog.history import draw_counts, draw_cumulative_count, draw_magnitudes
from jmafeed.charts.catalog.mechanisms import AxisBars
from jmafeed.charts.catalog.profile import EAST, Profile, chosen_profile
from jmafeed.charts.catalog.sections import draw_depth_axis, draw_section, draw_space_time
from jmafeed.charts.options import CatalogView, ChartError
from jmafeed.seismicity.errors import NoEstimateError

logger = logging.getLogger(__name__)

_SYMBOL_SCALE = 0.75


def chart(sheet: Sheet, view: CatalogView) -> None:
    sheet.resize(13, 12)
    rows = sheet.figure.add_gridspec(3, 2, height_ratios=(2.1, 1, 1))
    sections = rows[0, 1].subgridspec(2, 1)
    add = sheet.figure.add_subplot
    frame, symbols = frame_of(sheet, view), Symbols(sheet, view)
    first, bars = chosen_profile(sheet, view, frame, EAST), AxisBars(sheet, view)
    # At right angles to the first. It has no width of its own, and so shows every earthquake.
    second = Profile(view, frame, first.azimuth - 90, "CD", centre=first.centre)

    axes = add(rows[0, 0])
    overlays = draw_epicentres(sheet, axes, view, frame, symbols, _SYMBOL_SCALE)
    name_largest(sheet, axes, view, frame)
    bars.draw_on_map(axes, frame, _SYMBOL_SCALE)
    side_legend(axes, [*symbols.legend(_SYMBOL_SCALE), bars.legend(), ("", overlays)])
    for row, profile in enumerate((first, second)):
        profile.mark(sheet, axes)
        with _or_blank(sheet, add(sections[row])) as panel:
            draw_depth_axis(sheet, panel, view.hypocentres)  # the same for both
            draw_section(sheet, panel, view, profile, symbols, _SYMBOL_SCALE)
            bars.draw_on_section(panel, profile, _SYMBOL_SCALE)

    axes = add(rows[1, 0])
    # Along the line that was asked for, or else from south to north.
    profile = second if sheet.options.line is None and sheet.options.azimuth is None else first
    draw_space_time(sheet, axes, view, profile, symbols, _SYMBOL_SCALE)
    start, end = profile.ends[0], profile.ends[1]
    axes.set_ylabel(
        sheet.say(f"Distance from {start} to {end} (km)", f"{start} から {end} への距離 (km)")
    )
    with _or_blank(sheet, add(rows[2, 0])) as panel:
        draw_magnitudes(sheet, panel, view)
    axes = add(rows[1, 1])
    draw_counts(sheet, axes, view)
    draw_cumulative_count(sheet, axes.twinx(), view, VERMILION)
    with _or_blank(sheet, add(rows[2, 1])) as panel:
        draw_distribution(sheet, panel, view)


@contextmanager
def _or_blank(sheet: Sheet, axes: Axes) -> Iterator[Axes]:
    """A panel that has too little to show says so, and the rest of the sheet is still drawn."""
    try:
        yield axes
    except (ChartError, NoEstimateError) as error:
        reason = sheet.say("Too little data to draw", "データ不足のため表示できません")
        logger.warning("a panel is left blank: %s", error)
        axes.text(0.5, 0.5, reason, ha="center", va="center", color=GREY, transform=axes.transAxes)
        axes.set(xticks=[], yticks=[])
