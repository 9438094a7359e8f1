"""Hypocentres projected on a line at any azimuth: against depth, and against time."""

import math

import numpy as np
import pyproj
from matplotlib.axes import Axes

from jmafeed.charts.canvas.legend import side_legend
from jmafeed.charts.canvas.sheet import INK, Sheet
from jmafeed.charts.canvas.symbols import Symbols
from jmafeed.charts.canvas.time_axis import days, draw_time_axis
from jmafeed.charts.catalog.epicentres import draw_epicentres, frame_of
from jmafeed.charts.maps.basemap import HALO, LABELS
from jmafeed.charts.maps.frame import MapFrame
from jmafeed.charts.options import CatalogView, ChartError
from jmafeed.seismicity.caveats import unknown_depths
from jmafeed.seismicity.positions import EARTH_RADIUS_KM

NORTH, EAST = 0.0, 90.0


class Profile:
    """A line through the middle of the map. `distance_km` runs along it from its first end."""

    def __init__(
        self, view: CatalogView, frame: MapFrame, azimuth: float, ends: str = "AB"
    ) -> None:
        self.azimuth, self.ends = azimuth % 360, ends
        self._frame = frame
        longitude, latitude = view.hypocentres.longitude, view.hypocentres.latitude
        self._plane = pyproj.Proj(
            proj="aeqd", lon_0=frame.centre[0], lat_0=frame.centre[1], R=EARTH_RADIUS_KM
        )
        self._east, self._north = math.sin(math.radians(azimuth)), math.cos(math.radians(azimuth))
        x, y = self._plane(longitude, latitude)
        along = np.asarray(x) * self._east + np.asarray(y) * self._north
        along[~frame.shows(*frame.project(longitude, latitude))] = np.nan
        if np.isnan(along).all():
            raise ChartError("no selected earthquake lies on the map")
        margin = max(0.02 * float(np.nanmax(along) - np.nanmin(along)), 1.0)
        self._start = float(np.nanmin(along)) - margin
        self.length_km = float(np.nanmax(along)) + margin - self._start
        self.distance_km = along - self._start

    def label(self, sheet: Sheet) -> str:
        first, last = self.ends[0], self.ends[1]
        return sheet.say(
            f"Distance from {first} to {last}, azimuth {self.azimuth:g}° (km)",
            f"{first} から {last} への距離、方位角 {self.azimuth:g}° (km)",
        )

    def mark(self, axes: Axes) -> None:
        """Draw the line on the map, with each end's letter where the line leaves the frame."""
        along = self._start + np.linspace(0, self.length_km, 200)
        degrees = self._plane(along * self._east, along * self._north, inverse=True)
        x, y = self._frame.project(*map(np.asarray, degrees))
        axes.plot(x, y, color=INK, linewidth=0.9, zorder=LABELS, path_effects=HALO)
        shown = np.flatnonzero(self._frame.shows(x, y))
        inset = len(shown) // 40
        for letter, at in zip(self.ends, shown[[inset, -1 - inset]] if inset else (), strict=False):
            box = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "linewidth": 0.6}
            axes.text(x[at], y[at], letter, ha="center", va="center", bbox=box, zorder=LABELS)


def section(sheet: Sheet, view: CatalogView) -> None:
    axes, profile, symbols = _beside_map(sheet, view, EAST)
    draw_section(sheet, axes, view, profile, symbols)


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
    draw_depth_axis(sheet, axes, view)
    symbols.draw(axes, profile.distance_km, view.hypocentres.depth_km, scale)
    axes.set(xlim=(0, profile.length_km), xlabel=profile.label(sheet))
    axes.set_title(profile.ends[0], loc="left")
    axes.set_title(profile.ends[1], loc="right")
    axes.grid(True)
    sheet.note(
        "Depth and distance are drawn at different scales.", "断面図の縦と横の縮尺は異なります。"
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


def draw_depth_axis(sheet: Sheet, axes: Axes, view: CatalogView) -> None:
    depth_km = view.hypocentres.depth_km
    if np.isnan(depth_km).all():
        raise ChartError("no selected earthquake has a known depth")
    sheet.caveats(unknown_depths(view.hypocentres))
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
    axes.set_ylabel(sheet.say.depth_axis)


def _beside_map(sheet: Sheet, view: CatalogView, azimuth: float) -> tuple[Axes, Profile, Symbols]:
    """A panel with its legend, next to a small map that shows where the line runs."""
    frame, symbols = frame_of(sheet, view), Symbols(sheet, view)
    given = sheet.options.azimuth
    profile = Profile(view, frame, azimuth if given is None else given)
    sheet.resize(12.5, 5.4)
    locator, axes = sheet.figure.subplots(1, 2, width_ratios=(1, 2))
    overlays = draw_epicentres(sheet, locator, view, frame, symbols, scale=0.55)
    locator.set_anchor("N")
    profile.mark(locator)
    side_legend(axes, [*symbols.legend(), ("", overlays)])
    return axes, profile, symbols
