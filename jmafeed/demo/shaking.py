"""The demo's synthetic stations and areas, and how strongly an earthquake shakes them."""

import math

from jmafeed.catalog.association.land import distance_km
from jmafeed.demo.history import Shock
from jmafeed.domain.vocabulary import Intensity
from jmafeed.synthetic import Area, StationRow
from jmafeed.tables.stations import StationPosition
from jmafeed.telegram.mismatches import intensity_of

# At each latitude, longitudes on the Kanto plain and its peninsulas.
_SITES = {
    35.1: (139.02, 139.95),
    35.3: (139.13, 139.62, 140.0, 140.28),
    35.5: (139.25, 139.58, 140.15, 140.37),
    35.7: (139.1, 139.42, 139.72, 140.04, 140.32, 140.66),
    35.9: (139.27, 139.6, 139.9, 140.2, 140.52),
    36.15: (139.15, 139.5, 139.82, 140.12, 140.46),
    36.4: (139.3, 139.72, 140.05, 140.42),
}
STATIONS = tuple(
    StationPosition(f"99{number:05}", f"Synthetic station {number}", *site)
    for number, site in enumerate(
        ((latitude, longitude) for latitude, row in _SITES.items() for longitude in row), 1
    )
)
# Each area's code, name and middle. A station belongs to the nearest.
_AREAS = (
    ("991", "Synthetic centre", 35.6, 140.1),
    ("992", "Synthetic north", 36.4, 140.1),
    ("993", "Synthetic west", 35.8, 139.0),
    ("994", "Synthetic south", 35.0, 139.5),
)
# An early warning names the areas of class 4 and above, and warns them if any is to have 5-lower.
_NAMED_FROM_K, _WARNED_FROM_K = 3.5, 4.5


def on_bedrock(shock: Shock) -> list[StationRow]:
    """VXSE47's readings, strongest first."""
    felt = _felt(shock._replace(magnitude=shock.magnitude - 0.6))
    return [(*_row(station, k), k) for station, k in felt]


def observed(shock: Shock) -> list[Area]:
    return [
        Area(code, name, intensity_of(felt[0][1]), [_row(*each) for each in felt])
        for (code, name), felt in _by_area(shock).items()
    ]


def predicted(shock: Shock) -> list[Area]:
    """Like a real prediction, it gives a range, and can fall short of what is then observed."""
    peaks = {area: felt[0][1] - 0.1 for area, felt in _by_area(shock).items()}
    warning = any(k >= _WARNED_FROM_K for k in peaks.values())
    return [
        Area(code, name, intensity_of(k), lower=intensity_of(k - 0.4), warning=warning)
        for (code, name), k in peaks.items()
        if k >= _NAMED_FROM_K
    ]


def _row(station: StationPosition, k: float) -> tuple[str, str, str]:
    return station.code, station.name or station.code, intensity_of(k)


def _by_area(shock: Shock) -> dict[tuple[str, str], list[tuple[StationPosition, float]]]:
    areas: dict[tuple[str, str], list[tuple[StationPosition, float]]] = {}
    for station, k in _felt(shock):
        _, code, name = min(
            (distance_km(station.latitude, station.longitude, latitude, longitude), code, name)
            for code, name, latitude, longitude in _AREAS
        )
        areas.setdefault((code, name), []).append((station, k))
    return areas


def _felt(shock: Shock) -> list[tuple[StationPosition, float]]:
    """With the instrumental intensity K, strongest first. The law is only meant to look right."""
    felt = []
    for station in STATIONS:
        along_km = distance_km(station.latitude, station.longitude, shock.latitude, shock.longitude)
        path_km = math.hypot(along_km, max(shock.depth_km, 30))
        k = round(1.15 * shock.magnitude + 3.6 - 3.5 * math.log10(path_km), 1)
        if intensity_of(k) != Intensity.ZERO:
            felt.append((station, k))
    return sorted(felt, key=lambda each: -each[1])
