"""What every map has: land, graticule, scale and overlays."""

import math
from itertools import cycle

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.lines import Line2D
from matplotlib.patheffects import withStroke

from jmafeed.charts.canvas.sheet import INK, Sheet
from jmafeed.charts.maps.coastline import shores
from jmafeed.charts.maps.frame import MapFrame, round_down, unwrap
from jmafeed.domain.coverage import Box
from jmafeed.domain.hypocentres import Floats

LAND, SEA, COAST = "#F1EFE9", "white", "#3A3A3A"
# Layers: data is drawn at DATA, over the land and under the lines that locate it.
DATA, _LINES, LABELS = 2.0, 3.0, 4.0
_GRATICULE_MINUTES = (1, 2, 5, 10, 15, 20, 30, 60, 120, 300, 600, 900, 1800, 3600)
_OVERLAY_STYLES = (("#AA3377", "-"), ("#332288", "--"), ("#117733", "-."), ("#777777", "-"))
# The titles, colours, dashes and widths of the layers that `fetch layers` stores.
_KNOWN_LAYERS = {
    "prefectures": (("Prefectures", "都道府県境"), ("#8A8A8A", "-", 0.45)),
    "trenches": (("Trenches", "海溝軸"), ("#332288", "--", 1.0)),
    "faults": (("Active faults", "活断層"), ("#7A3B10", "-", 0.7)),
}
HALO = [withStroke(linewidth=2.5, foreground="white")]


def single_map(sheet: Sheet, frame: MapFrame) -> Axes:
    """Size the sheet to one map with room for a legend on its right."""
    width = min(7.0, 7.2 / frame.aspect)
    height = max(width * frame.aspect + 0.45, 5.0)
    sheet.resize(width + 3.1, height)
    # Placed by hand: matplotlib's layout moves a panel of fixed shape away from its legend.
    return sheet.place(0.85, 0.05, width, width * frame.aspect)


def draw_basemap(sheet: Sheet, axes: Axes, frame: MapFrame, ticks: int = 8) -> list[Artist]:
    """Returns the legend's entries for the overlays."""
    axes.set(xlim=(frame.left, frame.right), ylim=(frame.bottom, frame.top), aspect="equal")
    axes.set_autoscale_on(False)
    box = frame.surroundings()
    found = shores(box)
    rings = _project(frame, [ring for ring, _ in found])
    fills = [LAND if is_land else SEA for _, is_land in found]
    land = PolyCollection(rings, facecolors=fills, linewidths=0, zorder=0)
    coast = LineCollection(rings, colors=COAST, linewidths=0.45, zorder=_LINES)
    for collection in (land, coast):
        axes.add_collection(collection, autolim=False)
    _graticule(axes, frame, box, ticks)
    if frame.regional:
        _scale_bar(axes, frame)

    sheet.credit(sheet.say("Coasts: GSHHG", "海岸線: GSHHG"))
    return _draw_overlays(sheet, axes, frame)


def _draw_overlays(sheet: Sheet, axes: Axes, frame: MapFrame) -> list[Artist]:
    entries: list[Artist] = []
    others = cycle(_OVERLAY_STYLES)
    for overlay in sheet.options.overlays:
        known = _KNOWN_LAYERS.get(overlay.name) if overlay.credit else None
        titles, (colour, dashes, width) = known or (None, (*next(others), 0.7))
        drawn = draw_lines(axes, frame, overlay.lines, colour, dashes, width)
        if overlay.credit and not drawn and not overlay.points:
            continue  # a stored layer that lies elsewhere
        if overlay.points:
            x, y = frame.project(*np.concatenate(overlay.points).T)
            axes.plot(x, y, "+", color=colour, markersize=4, zorder=_LINES)
        label = sheet.say.name(overlay.name, f"overlay {len(entries) + 1}")[:24].strip("_\\")
        label = sheet.say(*titles) if titles else label
        if overlay.credit:
            sheet.credit(f"{label}: {sheet.say.name(overlay.credit, '?')}")
        style, marker = dashes if overlay.lines else "", "+" if overlay.points else ""
        entries.append(Line2D([], [], color=colour, ls=style, lw=width, marker=marker, label=label))
    return entries


def draw_lines(
    axes: Axes, frame: MapFrame, lines: list[Floats], colour: str, dashes: str, width: float
) -> bool:
    """Draw those lines of longitude and latitude that come near. Returns whether any does."""
    south, north, west, east = frame.surroundings()
    near = []
    for line in lines:
        points = np.column_stack([np.unwrap(line[:, 0], period=360), line[:, 1]])
        low, high = np.minimum(points[:-1], points[1:]), np.maximum(points[:-1], points[1:])
        for turn in (-360, 0, 360):
            reaches = (high > (west - turn, south)) & (low < (east - turn, north))
            if reaches.all(axis=1).any():
                near.append(points + np.array([turn, 0]))
    axes.add_collection(
        LineCollection(
            _project(frame, near), colors=colour, linestyles=dashes, linewidths=width, zorder=_LINES
        )
    )
    return bool(near)


def _project(frame: MapFrame, lines: list[Floats]) -> list[Floats]:
    if not lines:
        return []
    points = np.column_stack(frame.project_unwrapped(*np.concatenate(lines).T))
    return np.split(points, np.cumsum([len(line) for line in lines[:-1]], dtype=np.intp))


def _graticule(axes: Axes, frame: MapFrame, box: Box, ticks: int) -> None:
    south, north, west, east = box
    span_minutes = 60 * max(east - west, north - south)
    step = next((m for m in _GRATICULE_MINUTES if span_minutes / m <= ticks), 3600)

    def multiples(low: float, high: float) -> Floats:
        return np.arange(math.ceil(low * 60 / step), high * 60 / step) * step / 60

    meridians, parallels = multiples(west, east), multiples(south, north)
    lines = [np.linspace((at, south), (at, north), 50) for at in meridians]
    lines += [np.linspace((west, at), (east, at), 50) for at in parallels]
    axes.add_collection(
        LineCollection(_project(frame, lines), colors="#CCCCCC", linewidths=0.4, zorder=1)
    )

    x = np.linspace(frame.left, frame.right, 200)
    y = np.linspace(frame.bottom, frame.top, 200)
    along_bottom = frame.degrees(x, np.full_like(x, frame.bottom))[0]
    along_left = frame.degrees(np.full_like(y, frame.left), y)[1]
    for axis, position, degrees, wanted, signs in (
        (axes.xaxis, x, along_bottom, meridians, "EW"),
        (axes.yaxis, y, along_left, parallels, "NS"),
    ):
        shown = wanted[(wanted >= degrees.min() - 1e-6) & (wanted <= degrees.max() + 1e-6)]
        labels = [_angle(at, signs, step < 60) for at in unwrap(shown, 0)]
        axis.set_ticks(np.interp(shown, degrees, position), labels, fontsize=8)


def _angle(degrees: float, signs: str, with_minutes: bool) -> str:
    whole, minutes = divmod(round(abs(degrees) * 60), 60)
    sign = signs[int(degrees < 0)] if (whole % 180 or minutes) else ""
    return f"{whole}°{minutes:02}′{sign}" if with_minutes else f"{whole}°{sign}"


def under_scale_bar(frame: MapFrame, x: Floats, y: Floats) -> np.typing.NDArray[np.bool_]:
    """Which points lie in the corner that the scale bar takes, where a label would hide it."""
    is_left = x < frame.left + 0.3 * (frame.right - frame.left)
    return is_left & (y > frame.top - 0.12 * (frame.top - frame.bottom))


def _scale_bar(axes: Axes, frame: MapFrame) -> None:
    """True at the middle of the map, where every projection here has a scale of one."""
    width_km = frame.right - frame.left
    length_km = round_down(width_km / 4.5)
    ends = np.array([0.04, 0.04 + length_km / width_km])
    axes.plot(ends, [0.96, 0.96], "|-", c=INK, lw=1, ms=4, transform=axes.transAxes, zorder=LABELS)
    axes.annotate(
        f"{length_km:,g} km",
        (0.04, 0.96),
        (0, -10),
        xycoords="axes fraction",
        textcoords="offset points",
        size=7.5,
        path_effects=HALO,
        zorder=LABELS,
    )
