"""The line of a section: where it runs, and how far along it each earthquake lies."""

import math

import numpy as np
import pyproj
from matplotlib.axes import Axes

from jmafeed.charts.canvas.sheet import INK, Sheet
from jmafeed.charts.maps.basemap import HALO, LABELS, under_scale_bar
from jmafeed.charts.maps.frame import MapFrame
from jmafeed.charts.options import CatalogView, ChartError
from jmafeed.domain.hypocentres import Floats
from jmafeed.domain.vocabulary import EARTH_RADIUS_KM

NORTH, EAST = 0.0, 90.0
_SPHERE = pyproj.Geod(a=EARTH_RADIUS_KM, f=0)


class Profile:
    """A great circle through `centre`, which is by default the middle of the map.

    It is `length_km` long, or else as long as the earthquakes need. `distance_km` runs along it
    from its first end, and is NaN for an earthquake beyond an end or outside the width.
    """

    def __init__(
        self,
        view: CatalogView,
        frame: MapFrame,
        azimuth: float,
        ends: str = "AB",
        *,
        centre: tuple[float, float] | None = None,
        length_km: float | None = None,
        width_km: float | None = None,
    ) -> None:
        self.azimuth, self.ends, self.width_km = azimuth % 360, ends, width_km
        self.centre = centre or frame.centre
        self._frame = frame
        self._plane = pyproj.Proj(
            proj="aeqd", lon_0=self.centre[0], lat_0=self.centre[1], R=EARTH_RADIUS_KM
        )
        self._east, self._north = math.sin(math.radians(azimuth)), math.cos(math.radians(azimuth))
        self._reach_km = math.inf if length_km is None else length_km / 2
        along = self._from_centre_km(view.hypocentres.longitude, view.hypocentres.latitude)
        if np.isnan(along).all():
            raise ChartError(f"no selected earthquake lies in the section {ends[0]}–{ends[1]}")
        if length_km is None:
            margin = max(0.02 * float(np.nanmax(along) - np.nanmin(along)), 1.0)
            self._start = float(np.nanmin(along)) - margin
            self.length_km = float(np.nanmax(along)) + margin - self._start
        else:
            self._start, self.length_km = -length_km / 2, length_km
        self.distance_km = along - self._start

    def distance_of(self, longitude: Floats, latitude: Floats) -> Floats:
        """Like `distance_km`, for other points."""
        return self._from_centre_km(longitude, latitude) - self._start

    def label(self, sheet: Sheet) -> str:
        first, last, azimuth = self.ends[0], self.ends[1], f"{round(self.azimuth, 1):g}"
        return sheet.say(
            f"Distance from {first} to {last}, azimuth {azimuth}° (km)",
            f"{first} から {last} への距離、方位角 {azimuth}° (km)",
        )

    def mark(self, sheet: Sheet, axes: Axes) -> None:
        """Draw the line and its width on the map, and note how many earthquakes it holds."""
        along = self._start + np.linspace(0, self.length_km, 200)
        x, y = self._on_map(along, np.zeros_like(along))
        axes.plot(x, y, color=INK, linewidth=0.9, zorder=LABELS, path_effects=HALO)
        # Each end's letter stands where the line ends, leaves the frame or meets the scale bar.
        inside = self._frame.shows(x, y)
        clear = inside & ~under_scale_bar(self._frame, x, y)
        shown = np.flatnonzero(clear if clear.sum() > inside.sum() / 2 else inside)
        inset = len(shown) // 40
        for letter, at in zip(self.ends, shown[[inset, -1 - inset]] if inset else (), strict=False):
            box = {"boxstyle": "circle,pad=0.15", "facecolor": "white", "linewidth": 0.6}
            axes.text(x[at], y[at], letter, ha="center", va="center", bbox=box, zorder=LABELS + 0.5)
        if self.width_km:
            sides = np.repeat([1, -1, 1], [len(along), len(along), 1]) * self.width_km / 2
            outline = self._on_map(np.concatenate([along, along[::-1], along[:1]]), sides)
            axes.plot(*outline, color=INK, linewidth=0.7, linestyle="--", zorder=LABELS)
        if self.width_km or math.isfinite(self._reach_km):
            name, count = "–".join(self.ends), int(np.isfinite(self.distance_km).sum())
            wide = f"{self.width_km:g} km" if self.width_km else sheet.say("no limit", "制限なし")
            sheet.note(
                f"Earthquakes in the section {name}: {count:,} (width: {wide}).",
                f"断面 {name} の地震: {count:,} 個（幅: {wide}）",
            )

    def _from_centre_km(self, longitude: Floats, latitude: Floats) -> Floats:
        x, y = map(np.asarray, self._plane(longitude, latitude))
        along, across = x * self._east + y * self._north, x * self._north - y * self._east
        inside = self._frame.shows(*self._frame.project(longitude, latitude))
        inside &= np.abs(along) <= self._reach_km + 1e-6
        inside &= np.abs(across) <= (self.width_km or math.inf) / 2
        return np.where(inside, along, np.nan)

    def _on_map(self, along: Floats, across: Floats) -> tuple[Floats, Floats]:
        x, y = along * self._east + across * self._north, along * self._north - across * self._east
        return self._frame.project(*map(np.asarray, self._plane(x, y, inverse=True)))


def chosen_profile(sheet: Sheet, view: CatalogView, frame: MapFrame, azimuth: float) -> Profile:
    """The line A-B as the options give it, or else at this azimuth."""
    options = sheet.options
    if options.line is None:
        azimuth = azimuth if options.azimuth is None else options.azimuth
        return Profile(view, frame, azimuth, width_km=options.width_km)
    setting_out, _, length_km = _SPHERE.inv(*options.line)
    *centre, back = _SPHERE.fwd(*options.line[:2], setting_out, length_km / 2)
    middle = centre[0], centre[1]
    return Profile(
        view, frame, back + 180, centre=middle, length_km=length_km, width_km=options.width_km
    )
