"""A map of the completeness magnitude."""

import matplotlib
import numpy as np
from matplotlib.colors import Normalize

from jmafeed.charts.canvas.legend import side_legend
from jmafeed.charts.canvas.sheet import Sheet
from jmafeed.charts.maps.basemap import draw_basemap, single_map
from jmafeed.charts.maps.cells import colour_bar, draw_cells
from jmafeed.charts.maps.frame import MapFrame, box_around
from jmafeed.charts.options import CatalogView
from jmafeed.seismicity.b_value import MIN_EVENTS
from jmafeed.seismicity.caveats import cut_completeness
from jmafeed.seismicity.completeness import CURVATURE_CORRECTION
from jmafeed.seismicity.variation import DEFAULT_CELL_DEGREES, completeness_by_cell


def chart(sheet: Sheet, view: CatalogView) -> None:
    size = sheet.options.cell_degrees or DEFAULT_CELL_DEGREES
    longitude, latitude, magnitude = np.array(
        [
            (cell.longitude, cell.latitude, found.magnitude)
            for cell, found in completeness_by_cell(view.hypocentres, size)
        ]
    ).T
    north, east = (np.append(at - size / 2, at + size / 2) for at in (latitude, longitude))
    frame = MapFrame(view.box or box_around(north, east), sheet.options.projection)
    axes = single_map(sheet, frame)
    overlays = draw_basemap(sheet, axes, frame)
    # Light where completeness is low, which is on land, so that the coast stays in sight.
    colours = matplotlib.colormaps["viridis_r"]
    scale = Normalize(magnitude.min() - 0.05, magnitude.max() + 0.05)
    cells = draw_cells(axes, frame, (longitude, latitude), (size, size), magnitude, colours, scale)
    colour_bar(sheet, cells, sheet.title)
    side_legend(axes, [("", overlays)])
    sheet.caveats(
        cut_completeness(view.min_magnitude, float(magnitude.min()) - CURVATURE_CORRECTION)
    )
    sheet.note(
        f"The larger of maximum curvature + 0.2 and b-value stability, in each {size:g}° cell "
        f"that has at least {MIN_EVENTS} magnitudes.",
        f"地震が {MIN_EVENTS} 個以上ある {size:g}° 格子ごとの、"
        "最大曲率法 + 0.2 と b 値安定法のうち大きい方の値。",
    )
