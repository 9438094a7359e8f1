"""The pressure and tension axes of focal mechanisms, as bars through their hypocentres."""

import math
from collections.abc import Iterator

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.transforms import Affine2D

from jmafeed.charts.canvas.legend import LegendSection
from jmafeed.charts.canvas.sheet import Sheet
from jmafeed.charts.catalog.profile import Profile
from jmafeed.charts.flags import MechanismAxes
from jmafeed.charts.maps.basemap import LABELS
from jmafeed.charts.maps.frame import MapFrame
from jmafeed.charts.options import CatalogView
from jmafeed.domain.hypocentres import Floats

# Beyond this many, the bars hide the earthquakes and each other.
MAX_MECHANISMS = 300
_HALF_LENGTH_PT = 13.0
# Colour and width, so that the two also differ in grey.
_STYLES = {MechanismAxes.PRESSURE: ("#000000", 1.6), MechanismAxes.TENSION: ("#C2188B", 0.9)}
_STEP_DEGREES = 0.001


class AxisBars:
    """Each axis is drawn as its projection on the panel: one that points at the reader is a dot."""

    def __init__(self, sheet: Sheet, view: CatalogView) -> None:
        self._sheet = sheet
        wanted = sheet.options.mechanism_axes
        self._axes = [each for each in _STYLES if wanted in (each, MechanismAxes.BOTH)]
        located = [each for each in view.mechanisms if each.latitude is not None and self._axes]
        located.sort(key=lambda each: math.inf if each.magnitude is None else -each.magnitude)
        self._drawn = located[:MAX_MECHANISMS]
        self._longitude, self._latitude, self._depth_km = (
            np.array([getattr(each, name) for each in self._drawn], dtype=np.float64)
            for name in ("longitude", "latitude", "depth_km")
        )
        if len(located) > MAX_MECHANISMS:
            sheet.note(
                f"Axes are drawn for the {MAX_MECHANISMS} largest of {len(located):,} mechanisms.",
                f"メカニズム解 {len(located):,} 個のうち規模の大きい {MAX_MECHANISMS} 個の軸です。",
            )
        if agencies := sorted({each.mechanism.agency or "?" for each in self._drawn}):
            names = sheet.say.name(", ".join(agencies), "?")
            sheet.credit(sheet.say(f"Mechanisms: {names}", f"メカニズム解: {names}"))

    def draw_on_map(self, axes: Axes, frame: MapFrame, scale: float = 1.0) -> None:
        x, y = frame.project(self._longitude, self._latitude)
        for axis, azimuth, plunge in self._angles():
            # North is not up everywhere on a map, so a short step shows which way the axis runs.
            east = _STEP_DEGREES * np.sin(azimuth) / np.cos(np.radians(self._latitude))
            north = _STEP_DEGREES * np.cos(azimuth)
            to_x, to_y = frame.project(self._longitude + east, self._latitude + north)
            turn = np.arctan2(to_x - x, to_y - y)
            reach = np.cos(plunge) * np.sin(turn), np.cos(plunge) * np.cos(turn)
            self._draw(axes, axis, (x, y), reach, scale)

    def draw_on_section(self, axes: Axes, profile: Profile, scale: float = 1.0) -> None:
        """The bars have their true dip, whatever the scales of the panel are."""
        places = profile.distance_of(self._longitude, self._latitude), self._depth_km
        for axis, azimuth, plunge in self._angles():
            along = np.cos(plunge) * np.cos(azimuth - math.radians(profile.azimuth))
            self._draw(axes, axis, places, (along, -np.sin(plunge)), scale)

    def legend(self) -> LegendSection:
        say, keys = self._sheet.say, []
        for axis in self._axes if self._drawn else ():
            (colour, width), letter = _STYLES[axis], axis.upper()
            label = say(f"{letter} axis", f"{letter}軸")
            keys.append(Line2D([], [], color=colour, linewidth=width, label=label))
        return say("Mechanism", "メカニズム解"), keys

    def _angles(self) -> Iterator[tuple[MechanismAxes, Floats, Floats]]:
        """Each axis that is drawn, with its azimuths and plunges in radians."""
        for axis in self._axes if self._drawn else ():
            azimuth, plunge = (
                np.radians([getattr(each.mechanism, f"{axis}_{angle}") for each in self._drawn])
                for angle in ("azimuth", "plunge")
            )
            yield axis, azimuth, plunge

    def _draw(
        self,
        axes: Axes,
        axis: MechanismAxes,
        places: tuple[Floats, Floats],
        reach: tuple[Floats, Floats],
        scale: float,
    ) -> None:
        """`reach` is how far a unit vector along each axis goes rightward and upward."""
        centres = np.column_stack(places)
        shown = np.isfinite(centres).all(axis=1)
        if not shown.any():
            return
        halves_pt = np.column_stack(reach)[shown] * _HALF_LENGTH_PT * scale
        colour, width = _STYLES[axis]
        for ink, extra_pt, layer in (("white", 1.0, LABELS - 0.6), (colour, 0, LABELS - 0.5)):
            bars = LineCollection(
                [np.array([-half, half]) for half in halves_pt],
                offsets=centres[shown],
                offset_transform=axes.transData,
                colors=ink,
                linewidths=width + extra_pt,
                capstyle="round",
                zorder=layer,
                gid=None if extra_pt else f"{axis}-axes",
            )
            bars.set_transform(Affine2D().scale(1 / 72) + self._sheet.figure.dpi_scale_trans)
            bars.set_in_layout(False)
            axes.add_collection(bars, autolim=False)
