"""Earthquakes as EPOS draws them: size by magnitude, shape by depth, colour by depth or time."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.lines import Line2D

from jmafeed.charts.canvas.legend import LegendSection
from jmafeed.charts.canvas.sheet import BLUE, GREEN, GREY, INK, ORANGE, VERMILION, Sheet
from jmafeed.charts.flags import ColorBy
from jmafeed.charts.maps.basemap import DATA
from jmafeed.charts.options import CatalogView
from jmafeed.domain.hypocentres import Floats
from jmafeed.seismicity.magnitudes import TOLERANCE, known

# The first set is used whose last class holds under 2% of the earthquakes.
_DEPTH_BREAKS_KM = ((5, 10, 15, 20), (10, 20, 40, 80), (20, 40, 70, 100), (30, 80, 150, 300))
# From shallow to deep and then unknown, each with the factor that evens out its area.
_SHAPES = (("o", 1.0), ("^", 1.15), ("s", 0.88), ("D", 0.85), ("v", 1.15), ("X", 1.1))
_DEPTH_COLOURS = (VERMILION, ORANGE, GREEN, BLUE, "#442288", "#999999")
_TIME_COLOURS = ("#440154", "#414487", "#2A788E", "#22A884", "#7AD151", "#EBD31A")  # viridis
_DARK_TIME_COLOURS = 3
_LARGEST_PT = 13.0
# More symbols than this make an SVG or PDF too slow to open, so they go in as an image.
MAX_VECTOR_POINTS = 5000


class Symbols:
    """The classes that a view's earthquakes fall in. Panels that share one, share a legend.

    Each class is drawn as one marker stamped many times, which is what lets matplotlib draw a
    million: a scatter with a size for each point builds every outline anew.
    """

    def __init__(self, sheet: Sheet, view: CatalogView) -> None:
        self._say, options = sheet.say, sheet.options
        hypocentres = view.hypocentres
        depth_km, magnitude = hypocentres.depth_km, hypocentres.magnitude
        self._breaks = options.depth_breaks or next(
            (each for each in _DEPTH_BREAKS_KM if (depth_km >= each[-1]).mean() < 0.02),
            _DEPTH_BREAKS_KM[-1],
        )
        self._depth = np.isnan(depth_km).astype(np.uint16) * np.uint16(len(_SHAPES) - 1)
        for break_km in self._breaks:
            self._depth += depth_km >= break_km

        self._by_time = options.color_by is ColorBy.TIME or bool(options.time_breaks)
        self._start_s = view.period.start_s
        self._breaks_s = [time.timestamp() for time in options.time_breaks or ()] or list(
            np.linspace(self._start_s, view.period.end_s, len(_TIME_COLOURS) + 1)[1:-1]
        )
        self._colour = self._depth
        if self._by_time:
            # Fewer classes than colours are spread over them all, to be told apart more easily.
            spread = np.linspace(0, len(_TIME_COLOURS) - 1, len(self._breaks_s) + 1)
            self._time_colours = spread.round().astype(np.uint16)
            self._colour = self._time_colours[np.digitize(hypocentres.time_s, self._breaks_s)]

        measured = known(magnitude)
        self._unmeasured = len(measured) < len(magnitude)
        sample = measured[:: len(measured) // 10_000 + 1]
        self._lowest = math.floor(np.quantile(sample, 0.1)) if len(measured) else 0
        self._highest = math.floor(measured.max() + TOLERANCE) if len(measured) else -1
        if len(measured):  # or a lone great earthquake would get the smallest symbol
            self._lowest = min(self._lowest, self._highest - 3)
        if options.symbol_magnitudes:
            self._lowest, self._highest = options.symbol_magnitudes
        usual_pt: tuple[float, float] = min(17 * len(magnitude) ** -0.245, 4.5), _LARGEST_PT
        self._smallest_pt, self._largest_pt = options.symbol_sizes or usual_pt
        # Size classes are half a unit of magnitude wide, from 1. Class 0 is "unknown".
        halves = np.floor(2 * (magnitude - self._lowest) + TOLERANCE).clip(0, self._steps + 1) + 1
        self._size = np.nan_to_num(halves).astype(np.uint16)

    def draw(self, axes: Axes, x: Floats, y: Floats, scale: float = 1.0) -> None:
        """Draw each earthquake at its x and y, the large ones over the small."""
        # Within a size, the commonest class goes underneath, or it would hide the others.
        rank = np.argsort(np.argsort(-np.bincount(self._colour, minlength=8))).astype(np.uint16)
        classes = (self._size * 64 + rank[self._colour] * 8 + self._depth).astype(np.uint16)
        order = np.argsort(classes, kind="stable")
        counts = np.bincount(classes)
        raster = len(x) > MAX_VECTOR_POINTS
        for members in np.split(order, np.cumsum(counts[counts > 0])[:-1]):
            one = members[0]
            style = self._style(self._size[one], self._depth[one], self._colour[one], scale)
            line = Line2D(x[members], y[members], zorder=DATA, rasterized=raster, **style)
            line.set_in_layout(False)
            axes.add_artist(line)

    def legend(self, scale: float = 1.0) -> list[LegendSection]:
        say = self._say
        edges = [f"{low:g}–{high:g}" for low, high in pairwise(self._breaks)]
        names = dict(enumerate([f"< {self._breaks[0]:g}", *edges, f"≥ {self._breaks[-1]:g}"]))
        names[len(_SHAPES) - 1] = say.unknown
        depths = [
            _key(names[i], _SHAPES[i][0], GREY if self._by_time else _DEPTH_COLOURS[i])
            for i in np.unique(self._depth).tolist()
        ]
        sizes = [
            Line2D([], [], label=f"{m}", **self._outline(2 * (m - self._lowest) + 1, scale))
            for m in range(self._highest, self._lowest - 1, -1)
        ]
        if self._unmeasured:
            sizes.append(Line2D([], [], label=say.unknown, **self._outline(0, scale)))
        parts: list[LegendSection] = [(say.magnitude_axis, sizes), (say.depth_axis, depths)]
        if self._by_time:
            starts = [f"{say.time(start_s)} –" for start_s in (self._start_s, *self._breaks_s)]
            if self._breaks_s[0] <= self._start_s:
                starts[0] = f"– {say.time(self._breaks_s[0])}"
            times = [
                _key(start, "o", _TIME_COLOURS[colour])
                for start, colour in zip(starts, self._time_colours, strict=True)
            ]
            parts.append((say.time_axis, times))
        return parts

    @property
    def _steps(self) -> int:
        """The number of size classes from the smallest symbol of the legend to its largest."""
        return 2 * max(self._highest - self._lowest, 1)

    def _diameter_pt(self, size: int) -> float:
        if size == 0:
            return 0.8 * self._smallest_pt
        growth = self._largest_pt / self._smallest_pt
        return self._smallest_pt * math.pow(growth, (size - 1) / self._steps)

    def _style(self, size: int, depth: int, colour: int, scale: float) -> dict[str, Any]:
        shape, factor = _SHAPES[depth]
        diameter_pt = self._diameter_pt(int(size)) * scale
        edge = "white" if self._by_time and colour < _DARK_TIME_COLOURS else INK
        return {
            "linestyle": "",
            "marker": shape if size else "+",
            "markersize": diameter_pt * factor,
            "color": (_TIME_COLOURS if self._by_time else _DEPTH_COLOURS)[colour],
            "markeredgecolor": edge if size else "auto",
            "markeredgewidth": max(0.35, diameter_pt / 16) if diameter_pt > 3.5 or not size else 0,
            "alpha": 0.85,
        }

    def _outline(self, size: int, scale: float) -> dict[str, Any]:
        style = self._style(size, 0, 0, scale)
        return style | {"color": "white", "markeredgecolor": INK, "markeredgewidth": 0.6}


def _key(label: str, shape: str, colour: str) -> Line2D:
    return Line2D([], [], ls="", marker=shape, ms=6, color=colour, mec=INK, mew=0.35, label=label)
