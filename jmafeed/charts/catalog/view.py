"""What a chart shows of the selection: its area, its outline and its other conditions."""

from collections.abc import Iterator

import numpy as np
import pyproj

from jmafeed.charts.maps.frame import box_around
from jmafeed.charts.options import CatalogView
from jmafeed.domain.coverage import Box
from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.domain.selection import Selection
from jmafeed.seismicity.period import Period

# A larger circle may hold a pole, and then has no outline in longitude and latitude.
_MAX_OUTLINED_RADIUS_DEGREES = 30
_WORDING = {
    "polygon": ("within the polygon", "多角形の内側"),
    "magnitudetype": ("type {}", "種別 {}"),
    "eventid": ("id {}", "ID {}"),
    "max_error_km": ("error ≤ {:g} km", "誤差 ≤ {:g} km"),
    "flag": ("flag {}", "フラグ {}"),
    "quality": ("quality {}", "品質 {}"),
    "source": ("source {}", "データ種別 {}"),
    "kind": ("{}", "{}"),
    "felt_at": ("felt at {}", "{} で有感"),
    "min_intensity": ("intensity ≥ {}", "震度 ≥ {}"),
    "updatedafter": ("revised after {:%F %R} UTC", "{:%F %R} UTC 以降に更新"),
    "as_of": ("as of {:%F %R} UTC", "{:%F %R} UTC 時点"),
    "as_issued": ("as issued by {:%F %R} UTC", "{:%F %R} UTC までの発表"),
    "agency": ("agency {}", "機関 {}"),
}


def view_of(selection: Selection, hypocentres: Hypocentres) -> CatalogView:
    return CatalogView(
        hypocentres,
        Period.of(hypocentres, selection.starttime, selection.endtime),
        selection.minmagnitude,
        area_of(selection),
        tuple(_outlines(selection)),
        tuple(conditions_of(selection)),
    )


def area_of(selection: Selection) -> Box | None:
    """The box that holds the selection's polygon, circle or four edges, if it has such."""
    if outlines := list(_outlines(selection)):
        longitude, latitude = np.concatenate(outlines).T
        return box_around(latitude, longitude, keep_distant=True)
    south, north = selection.minlatitude, selection.maxlatitude
    west, east = selection.minlongitude, selection.maxlongitude
    if south is None or north is None or west is None or east is None:
        return None
    return Box(south, north, west, east)


def _outlines(selection: Selection) -> Iterator[Floats]:
    if selection.polygon:
        corners = np.array([*selection.polygon, selection.polygon[0]])
        # A side is straight in degrees, and so bends on the map.
        steps = max(1, 1000 // len(corners))
        sides = np.linspace(corners[:-1], corners[1:], steps, endpoint=False, axis=1)
        yield np.vstack([sides.reshape(-1, 2), corners[-1]])
    if selection.maxradius and selection.maxradius <= _MAX_OUTLINED_RADIUS_DEGREES:
        azimuth = np.linspace(0, 360, 181)
        east, north = (np.full_like(azimuth, x) for x in (selection.longitude, selection.latitude))
        for radius in filter(None, (selection.minradius, selection.maxradius)):
            arc = np.full_like(azimuth, np.radians(radius))
            yield np.column_stack(pyproj.Geod(a=1, f=0).fwd(east, north, azimuth, arc)[:2])


def conditions_of(selection: Selection) -> Iterator[tuple[str, str]]:
    """Each filter other than the times, worded in English and in Japanese."""
    radius = "{0}° from {1}°N {2}°E", "{1}°N {2}°E から {0}°"
    for low, high, (english, japanese) in (
        (selection.minmagnitude, selection.maxmagnitude, ("M {}", "M {}")),
        (selection.mindepth, selection.maxdepth, ("depth {} km", "深さ {} km")),
        (selection.minlatitude, selection.maxlatitude, ("{}°N", "{}°N")),
        (selection.minlongitude, selection.maxlongitude, ("{}°E", "{}°E")),
        (selection.minradius, selection.maxradius, radius),
    ):
        if limits := _between(low, high):
            values = limits, selection.latitude, selection.longitude
            yield english.format(*values), japanese.format(*values)
    for name, (english, japanese) in _WORDING.items():
        if (value := getattr(selection, name)) not in (None, ()):
            value = ", ".join(map(str, value)) if isinstance(value, tuple) else value
            yield english.format(value), japanese.format(value)


def _between(low: float | None, high: float | None) -> str:
    if low is None:
        return "" if high is None else f"≤ {high:g}"
    if high is None:
        return f"≥ {low:g}"
    return f"{low:g}–{high:g}" if min(low, high) >= 0 else f"{low:g} … {high:g}"
