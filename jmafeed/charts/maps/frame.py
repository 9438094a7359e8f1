"""Which part of the Earth a map shows, and its projection."""

import math

import numpy as np
import pyproj

from jmafeed.charts.flags import Projection
from jmafeed.charts.options import ChartError
from jmafeed.domain.coverage import Box
from jmafeed.domain.hypocentres import Floats
from jmafeed.domain.vocabulary import EARTH_RADIUS_KM

# JMA's network locates earthquakes from Taiwan to the Kurils. It also reports distant great ones.
AROUND_JAPAN = Box(17, 52, 117, 158)
_MIN_SPAN_DEGREES = 0.3
# Beyond this, a regional projection folds over or runs to infinity inside the frame.
_MAX_REGIONAL_DEGREES = 70
_MAX_MERCATOR_LATITUDE = 80

_PROJ_NAMES = {
    Projection.MERCATOR: "merc",
    Projection.CONIC: "lcc",
    Projection.GAUSS_KRUGER: "tmerc",
    Projection.EQUIDISTANT: "aeqd",
    Projection.EQUAL_AREA: "laea",
    Projection.CYLINDRICAL: "eqc",
    Projection.ORTHOGRAPHIC: "ortho",
    Projection.SINUSOIDAL: "sinu",
}


def unwrap(longitude: Floats, centre: float) -> Floats:
    """The same meridians, each within 180° of the centre."""
    return np.asarray(longitude - 360 * np.rint((longitude - centre) / 360))


def box_around(
    latitude: Floats,
    longitude: Floats,
    min_span_degrees: float = _MIN_SPAN_DEGREES,
    *,
    keep_distant: bool = False,
) -> Box:
    """A box with a margin round the points, less any few distant ones that would shrink Japan."""
    longitude = unwrap(longitude, 150)
    south, north, west, east = AROUND_JAPAN
    near = (latitude >= south) & (latitude <= north) & (longitude >= west) & (longitude <= east)
    if len(near) == 0:
        return Box(24, 46, 122, 149)
    if near.mean() >= 0.5 and not keep_distant:
        latitude, longitude = latitude[near], longitude[near]
    south, north = float(latitude.min()), float(latitude.max())
    west, east = float(longitude.min()), float(longitude.max())
    span = max(north - south, east - west)
    margin = max(0.04 * span, (min_span_degrees - span) / 2) if span else 1.0
    return Box(south - margin, north + margin, west - margin, east + margin)


class MapFrame:
    """A projection to kilometres, and the rectangle of it that holds the box."""

    def __init__(self, box: Box, projection: Projection | None) -> None:
        south, north, west, east = box
        if east < west:  # across the date line
            east += 360
        self.centre = ((west + east) / 2, (max(south, -90) + min(north, 90)) / 2)
        self.regional = max(east - west, north - south) <= _MAX_REGIONAL_DEGREES and (
            max(-south, north) < _MAX_MERCATOR_LATITUDE
        )
        if projection is None:
            projection = Projection.MERCATOR if self.regional else Projection.CYLINDRICAL
        if not self.regional and projection not in (Projection.MERCATOR, Projection.CYLINDRICAL):
            raise ChartError(
                f"the {projection} projection cannot show so much of the Earth: "
                "select a smaller area, or use cylindrical"
            )
        self._max_latitude = _MAX_MERCATOR_LATITUDE if projection is Projection.MERCATOR else 89.9
        self._proj = pyproj.Proj(
            proj=_PROJ_NAMES[projection],
            lon_0=self.centre[0],
            lat_0=self.centre[1],
            lat_1=self.centre[1] if abs(self.centre[1]) > 1 else 1,
            lat_ts=self.centre[1] if self.regional else 0,
            R=EARTH_RADIUS_KM,
            over=True,
        )
        if self.regional:
            south, north = _at_least(south, north, _MIN_SPAN_DEGREES / 10)
        x, y = self.project_unwrapped(*_edge(west, east, south, north))
        self.left, self.right = float(x.min()), float(x.max())
        self.bottom, self.top = float(y.min()), float(y.max())
        if self.regional:  # widen a sliver, which would leave no room for labels
            self.left, self.right = _at_least(self.left, self.right, 0.85 * float(np.ptp(y)))
            self.bottom, self.top = _at_least(self.bottom, self.top, 0.5 * float(np.ptp(x)))

    @property
    def aspect(self) -> float:
        return (self.top - self.bottom) / (self.right - self.left)

    def project(self, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
        return self.project_unwrapped(unwrap(longitude, self.centre[0]), latitude)

    def project_unwrapped(self, longitude: Floats, latitude: Floats) -> tuple[Floats, Floats]:
        latitude = np.clip(latitude, -self._max_latitude, self._max_latitude)
        x, y = self._proj(longitude, latitude)
        return np.asarray(x), np.asarray(y)

    def degrees(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        longitude, latitude = self._proj(x, y, inverse=True)
        return np.asarray(longitude), np.asarray(latitude)

    def shows(self, x: Floats, y: Floats) -> np.typing.NDArray[np.bool_]:
        return (x >= self.left) & (x <= self.right) & (y >= self.bottom) & (y <= self.top)

    def surroundings(self) -> Box:
        """A box a little larger than all that the frame shows."""
        longitude, latitude = self.degrees(*_edge(self.left, self.right, self.bottom, self.top))
        seen = np.isfinite(longitude)
        longitude, latitude = longitude[seen], latitude[seen]
        margin = 0.05 * max(float(np.ptp(longitude)), float(np.ptp(latitude)))
        return Box(
            max(float(latitude.min()) - margin, -90),
            min(float(latitude.max()) + margin, 90),
            float(longitude.min()) - margin,
            float(longitude.max()) + margin,
        )


def _at_least(low: float, high: float, span: float) -> tuple[float, float]:
    extra = max(span - (high - low), 0) / 2
    return low - extra, high + extra


def _edge(left: float, right: float, bottom: float, top: float) -> tuple[Floats, Floats]:
    """Points all round a rectangle, since its sides bend when projected."""
    steps, corners = np.linspace(0, 4, 201), range(5)
    return (
        np.interp(steps, corners, [left, right, right, left, left]),
        np.interp(steps, corners, [bottom, bottom, top, top, bottom]),
    )


def round_down(value: float) -> float:
    """The nearest 1, 2 or 5 times a power of ten at or below the value."""
    power = 10.0 ** math.floor(math.log10(value))
    return power * max(step for step in (1, 2, 5) if step * power <= value * 1.0001)
