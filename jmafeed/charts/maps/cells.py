"""Values on a grid of latitude and longitude, as coloured cells of a map."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap, Normalize

from jmafeed.charts.canvas.sheet import Sheet
from jmafeed.charts.canvas.symbols import MAX_VECTOR_POINTS
from jmafeed.charts.maps.basemap import DATA
from jmafeed.charts.maps.frame import MapFrame, unwrap
from jmafeed.domain.hypocentres import Floats


def draw_cells(
    axes: Axes,
    frame: MapFrame,
    centres: tuple[Floats, Floats],
    size_degrees: tuple[float, float],
    values: Floats,
    colours: Colormap,
    scale: Normalize,
) -> PolyCollection:
    """`centres` and `size_degrees` give longitude first."""
    longitude = unwrap(centres[0], frame.centre[0])[:, np.newaxis]
    x, y = frame.project_unwrapped(
        longitude + size_degrees[0] / 2 * np.array([-1, 1, 1, -1]),
        centres[1][:, np.newaxis] + size_degrees[1] / 2 * np.array([-1, -1, 1, 1]),
    )
    cells = PolyCollection(
        np.stack([x, y], axis=-1),  # type: ignore[arg-type]
        array=values,
        cmap=colours,
        norm=scale,
        linewidths=0,
        antialiased=False,  # or seams show between the cells
        zorder=DATA - 0.5,
        rasterized=len(values) > MAX_VECTOR_POINTS / 5,
    )
    axes.add_collection(cells, autolim=False)
    return cells


def colour_bar(sheet: Sheet, cells: PolyCollection, label: str, extend: str = "neither") -> None:
    """At the foot of the room for the legend."""
    width_in, height_in = sheet.figure.get_size_inches()
    bar = sheet.place(width_in - 2.0, height_in - 2.8, 0.18, 2.4)
    sheet.figure.colorbar(cells, cax=bar, label=label, extend=extend)
