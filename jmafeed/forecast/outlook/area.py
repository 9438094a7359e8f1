"""The area that an outlook is for."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from jmafeed.domain.coverage import Box
from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.domain.selection import Selection
from jmafeed.domain.vocabulary import EARTH_RADIUS_KM, KM_PER_DEGREE
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.grid.japan import inside_outline
from jmafeed.forecast.models.etas.quakes import rupture_length_km
from jmafeed.seismicity.aftershocks import MIN_ZONE_KM
from jmafeed.seismicity.positions import cartesian_km
from jmafeed.tables.areas import AREAS

# Keeps a point on an edge from being lost to rounding.
EDGE_DEG = 1e-9


@dataclass(frozen=True)
class OutlookArea:
    """The places that pass a selection's filters of position and depth.

    Where neither an edge, a circle nor a polygon bounds it, it ends with the box of Japan:
    telegrams also report great earthquakes on the other side of the world.
    """

    selection: Selection

    def __post_init__(self) -> None:
        south, north, west, east = self.box
        if south >= north or west >= east:
            raise ForecastError("the area is empty: give all four edges, a circle or a polygon")

    @classmethod
    def circle(cls, latitude: float, longitude: float, radius_km: float) -> Self:
        radius = radius_km / KM_PER_DEGREE
        return cls(Selection(latitude=latitude, longitude=longitude, maxradius=radius))

    @cached_property
    def box(self) -> Box:
        """A box around it. Across the 180th meridian, the eastern edge is above 180."""
        given, outer = self.selection, self._outer_box()
        edges = given.minlatitude, given.maxlatitude, given.minlongitude, given.maxlongitude
        south, north, west, east = (
            a if b is None else b for a, b in zip(outer, edges, strict=True)
        )
        if given.minlongitude is not None and given.maxlongitude is not None and west > east:
            east += 360
        if given.polygon or given.maxradius is not None:
            south, north = max(south, outer.min_latitude), min(north, outer.max_latitude)
        return Box(south, north, west, east)

    def holds(self, catalog: Hypocentres) -> NDArray[np.bool_]:
        return self.contains(catalog.latitude, catalog.longitude, catalog.depth_km)

    def contains(
        self, latitude: Floats, longitude: Floats, depth_km: Floats | None = None
    ) -> NDArray[np.bool_]:
        """Which points lie in it. Without depths, which lie in it on the map."""
        given, inside = self.selection, self.is_near(latitude, longitude, 0)
        if depth_km is not None and given.mindepth is not None:
            inside &= depth_km >= given.mindepth
        if depth_km is not None and given.maxdepth is not None:
            inside &= depth_km <= given.maxdepth
        rows = np.flatnonzero(inside)
        if given.polygon:
            inside[rows] &= inside_outline(given.polygon, longitude[rows], latitude[rows])
        if given.latitude is not None and given.longitude is not None:
            away_km = distance_km(given.latitude, given.longitude, latitude[rows], longitude[rows])
            away = np.degrees(away_km / EARTH_RADIUS_KM)
            inside[rows] &= away >= (given.minradius or 0) - EDGE_DEG
            inside[rows] &= away <= (given.maxradius or 180) + EDGE_DEG
        return inside

    def is_near(
        self, latitude: Floats, longitude: Floats, margin_km: Floats | float
    ) -> NDArray[np.bool_]:
        """Which points lie in its box, or within a margin around that."""
        south, north, west, east = self.box
        margin = margin_km / KM_PER_DEGREE + EDGE_DEG
        sideways = margin / max(math.cos(math.radians((south + north) / 2)), 0.01)
        across = (longitude - west + sideways) % 360 <= east - west + 2 * sideways
        return np.asarray(across & (latitude >= south - margin) & (latitude <= north + margin))

    def _outer_box(self) -> Box:
        given = self.selection
        if given.polygon:
            east, north = zip(*given.polygon, strict=True)
            return Box(min(north), max(north), min(east), max(east))
        if given.latitude is None or given.longitude is None or given.maxradius is None:
            return AREAS["japan"]
        y, x, radius = given.latitude, given.longitude, given.maxradius
        half = 180.0
        if abs(y) + radius < 90:
            sine = math.sin(math.radians(radius)) / math.cos(math.radians(y))
            half = math.degrees(math.asin(sine))
        return Box(max(y - radius, -90), min(y + radius, 90), x - half, x + half)


def surroundings_km(magnitude: float) -> float:
    """The radius that holds an earthquake's sequence, wherever on its rupture it began.

    >>> surroundings_km(6.0), surroundings_km(7.6)
    (44.0, 119.0)
    """
    return float(np.rint(MIN_ZONE_KM + rupture_length_km(np.asarray(magnitude))))


def distance_km(latitude: float, longitude: float, latitudes: Floats, longitudes: Floats) -> Floats:
    """From one place to each of the others, along the surface."""
    centre = cartesian_km(np.array([latitude]), np.array([longitude]))
    chord_km = np.linalg.norm(cartesian_km(latitudes, longitudes) - centre, axis=1)
    return np.asarray(2 * EARTH_RADIUS_KM * np.arcsin((chord_km / 2 / EARTH_RADIUS_KM).clip(0, 1)))
