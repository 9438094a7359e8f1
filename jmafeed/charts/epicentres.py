"""The epicentre map."""

from matplotlib.artist import Artist
from matplotlib.axes import Axes

from jmafeed.charts.basemap import draw_basemap, draw_lines, single_map
from jmafeed.charts.frame import Frame, box_around
from jmafeed.charts.legend import side_legend
from jmafeed.charts.options import View
from jmafeed.charts.sheet import INK, Sheet
from jmafeed.charts.symbols import Symbols


def chart(sheet: Sheet, view: View) -> None:
    frame, symbols = frame_of(sheet, view), Symbols(sheet, view)
    axes = single_map(sheet, frame)
    overlays = draw_epicentres(sheet, axes, view, frame, symbols)
    side_legend(axes, [*symbols.legend(), ("", overlays)])


def frame_of(sheet: Sheet, view: View) -> Frame:
    box = view.box or box_around(view.hypocentres.latitude, view.hypocentres.longitude)
    return Frame(box, sheet.options.projection)


def draw_epicentres(
    sheet: Sheet, axes: Axes, view: View, frame: Frame, symbols: Symbols, scale: float = 1.0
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
