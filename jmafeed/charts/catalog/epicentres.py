"""The epicentre map."""

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes

from jmafeed.charts.canvas.legend import side_legend
from jmafeed.charts.canvas.sheet import INK, Sheet
from jmafeed.charts.canvas.symbols import Symbols
from jmafeed.charts.catalog.mechanisms import AxisBars
from jmafeed.charts.maps.basemap import LABELS, draw_basemap, draw_lines, single_map
from jmafeed.charts.maps.frame import MapFrame, box_around
from jmafeed.charts.options import CatalogView


def chart(sheet: Sheet, view: CatalogView) -> None:
    frame, symbols = frame_of(sheet, view), Symbols(sheet, view)
    axes = single_map(sheet, frame)
    overlays = draw_epicentres(sheet, axes, view, frame, symbols)
    name_largest(sheet, axes, view, frame)
    bars = AxisBars(sheet, view)
    bars.draw_on_map(axes, frame)
    side_legend(axes, [*symbols.legend(), bars.legend(), ("", overlays)])


def name_largest(sheet: Sheet, axes: Axes, view: CatalogView, frame: MapFrame) -> None:
    """A call-out with the time and magnitude of the largest earthquake."""
    largest = view.hypocentres.largest()
    x, y = frame.project(largest.longitude, largest.latitude)
    if not frame.shows(x, y).any():
        return
    across = (x[0] - frame.left) / (frame.right - frame.left)
    up = (y[0] - frame.bottom) / (frame.top - frame.bottom)
    # Japan's seismicity runs from south-west to north-east, which leaves the other two corners.
    side = -1 if across > 0.75 or up < 0.25 else 1
    axes.annotate(
        f"{sheet.say.time(largest.time_s[0])}\nM{largest.magnitude[0]:.1f}",
        (x[0], y[0]),
        (np.clip(across + 0.2 * side, 0.15, 0.85), np.clip(up - 0.2 * side, 0.07, 0.86)),
        textcoords="axes fraction",
        ha="center",
        va="center",
        size=7.5,
        bbox={"facecolor": "white", "edgecolor": INK, "linewidth": 0.5, "pad": 2.5},
        arrowprops={"arrowstyle": "-", "color": INK, "linewidth": 0.6, "shrinkA": 0, "shrinkB": 5},
        zorder=LABELS + 1,
        in_layout=False,
    )


def frame_of(sheet: Sheet, view: CatalogView) -> MapFrame:
    """The selected area, or else all around the earthquakes and the ends of a section."""
    line = sheet.options.line or ()
    box = view.box or box_around(
        np.append(view.hypocentres.latitude, line[1::2]),
        np.append(view.hypocentres.longitude, line[::2]),
    )
    return MapFrame(box, sheet.options.projection)


def draw_epicentres(
    sheet: Sheet,
    axes: Axes,
    view: CatalogView,
    frame: MapFrame,
    symbols: Symbols,
    scale: float = 1.0,
) -> list[Artist]:
    overlays = draw_basemap(sheet, axes, frame, ticks=8 if scale == 1 else 5)
    x, y = frame.project(view.hypocentres.longitude, view.hypocentres.latitude)
    symbols.draw(axes, x, y, scale)
    draw_lines(axes, frame, list(view.outlines), INK, "--", 0.9)
    if outside := len(x) - int(frame.shows(x, y).sum()):
        sheet.note(
            f"Distant earthquakes outside the map: {outside:,}.",
            f"地図の範囲外の地震が {outside:,} 個あります。",
        )
    return overlays
