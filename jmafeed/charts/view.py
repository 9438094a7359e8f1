"""What a chart shows of the selection: its area, its outline and its other conditions."""

from collections.abc import Iterator, Sequence

import numpy as np
import pyproj

from jmafeed.charts.frame import box_around
from jmafeed.charts.options import View
from jmafeed.charts.records import Entry
from jmafeed.coverage import Box
from jmafeed.seismicity.hypocentres import Floats, Hypocentres
from jmafeed.seismicity.period import Period
from jmafeed.selection import Selection

# A larger circle may hold a pole, and then has no outline in longitude and latitude.
_MAX_OUTLINED_RADIUS_DEGREES = 30
# The filters that stand alone. Their wording serves both languages.
_WORDING = {
    "magnitudetype": "type {}",
    "eventid": "id {}",
    "max_error_km": "error ≤ {:g} km",
    "flag": "flag {}",
    "quality": "quality {}",
    "source": "source {}",
    "kind": "{}",
    "felt_at": "felt at {}",
    "min_intensity": "intensity ≥ {}",
    "updatedafter": "revised after {:%Y-%m-%d %H:%M} UTC",
    "as_of": "as of {:%Y-%m-%d %H:%M} UTC",
}


def view_of(selection: Selection, hypocentres: Hypocentres, entries: Sequence[Entry] = ()) -> View:
    outlines = tuple(_outlines(selection))
    box = _box(selection)
    if outlines:
        longitude, latitude = np.concatenate(outlines).T
        box = box_around(latitude, longitude, keep_distant=True)
    return View(
        hypocentres,
        Period.of(hypocentres, selection.starttime, selection.endtime),
        selection.minmagnitude,
        box,
        outlines,
        tuple(filter(None, _conditions(selection))),
        tuple(entries),
    )


def _box(selection: Selection) -> Box | None:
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


def _conditions(selection: Selection) -> Iterator[str]:
    yield _between("M", selection.minmagnitude, selection.maxmagnitude)
    yield _between("h", selection.mindepth, selection.maxdepth, " km")
    yield _between("", selection.minlatitude, selection.maxlatitude, "°N")
    yield _between("", selection.minlongitude, selection.maxlongitude, "°E")
    if distance := _between("", selection.minradius, selection.maxradius, "°"):
        yield f"{distance} from {selection.latitude:g}°N {selection.longitude:g}°E"
    if selection.polygon:
        yield "within the polygon"
    for name, wording in _WORDING.items():
        if (value := getattr(selection, name)) not in (None, ()):
            yield wording.format(", ".join(value) if isinstance(value, tuple) else value)


def _between(name: str, low: float | None, high: float | None, unit: str = "") -> str:
    if low is None:
        return "" if high is None else f"{name} ≤ {high:g}{unit}".strip()
    limits = f"≥ {low:g}" if high is None else f"{low:g}–{high:g}"
    return f"{name} {limits}{unit}".strip()
