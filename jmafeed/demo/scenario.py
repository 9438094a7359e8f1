"""The demo's synthetic stations and telegrams."""

import itertools
import math
import random
from collections.abc import Iterator
from datetime import datetime, timedelta
from typing import Any, NamedTuple

from jmafeed.demo.history import Shock, near
from jmafeed.domain.vocabulary import JST, Intensity
from jmafeed.synthetic import StationRow, telegram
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
_FELT_DAYS = 14
_AFTERSHOCK_PAUSE_S = 10


class Issue(NamedTuple):
    """One telegram, and when it is sent."""

    time: datetime
    raw: bytes


def felt_reports(shocks: list[Shock]) -> Iterator[Issue]:
    """Reports of the history's last felt earthquakes, which the catalog links to its lines."""
    for shock in shocks:
        recent = shocks[-1].time - shock.time < timedelta(days=_FELT_DAYS)
        if recent and shock.magnitude >= 3 and (stations := _surface(shock)):
            yield _issue("VXSE53", shock, 240, stations=stations)


def look_alikes(now: datetime) -> Iterator[Issue]:
    """What must not be taken for a located earthquake: a drill, a false alarm, a placeholder."""
    drill = Shock(now - timedelta(seconds=280), 33.0, 135.5, 10, 8.4, "Nankai drill")
    yield _issue("VXSE53", drill, 100, status="drill", max_intensity="7")
    false_alarm = Shock(now - timedelta(seconds=170), 43.2, 145.6, 10, 5.2, "off Nemuro")
    yield _issue("VXSE45", false_alarm, 5)
    yield _issue("VXSE45", false_alarm, 15, info_type="cancellation")
    unlocated = Shock(now - timedelta(seconds=90), 29.4, 129.5, 10, 1.0, "Tokara")
    yield _issue("VXSE45", unlocated, 5, placeholder=True, final=True)


def sequence(start: datetime) -> Iterator[Issue]:
    """A main shock's reports, far quicker than JMA's own, and then aftershocks without end."""
    shock = Shock(start.replace(microsecond=0), 35.62, 140.08, 42, 6.8, "Chiba")
    for serial, magnitude in enumerate((5.6, 6.1, 6.4, 6.6, 6.7), 1):
        so_far = shock._replace(magnitude=magnitude)
        bedrock = _felt(so_far._replace(magnitude=magnitude - 0.6))[: 6 * serial]
        yield _issue("VXSE45", so_far, serial, serial=serial, final=serial == 5)
        yield _issue("VXSE47", so_far, serial, serial=serial, final=serial == 5, stations=bedrock)
    yield _issue("VXSE51", shock, 6, stations=_surface(shock))
    yield _issue("VXSE52", shock._replace(magnitude=6.7), 7)
    yield _issue("VXSE53", shock._replace(magnitude=6.7), 8, stations=_surface(shock))
    yield _issue("VXSE61", shock, 9)
    delay_s = 10.0
    for number in itertools.count(1):
        delay_s += _AFTERSHOCK_PAUSE_S * number**0.5
        after = near(shock, delay_s / 86400, 0.06, random.Random(number))
        after = after._replace(magnitude=min(after.magnitude + 1.4, 5.8))
        yield _issue("VXSE53", after, 2, stations=_surface(after))


def _issue(type: str, shock: Shock, delay_s: int, **content: Any) -> Issue:
    issued_at = shock.time + timedelta(seconds=delay_s)
    raw = telegram(
        type,
        f"{shock.time.astimezone(JST):%Y%m%d%H%M%S}",
        issued_at=issued_at,
        latitude=shock.latitude,
        longitude=shock.longitude,
        depth_km=shock.depth_km,
        magnitude=shock.magnitude,
        region_name=shock.region_name,
        **content,
    )
    return Issue(issued_at, raw)


def _surface(shock: Shock) -> list[StationRow]:
    return [row[:3] for row in _felt(shock)]


def _felt(shock: Shock) -> list[tuple[str, str, str, float]]:
    """Strongest first, by an attenuation that is only meant to look right."""
    rows = []
    for code, name, latitude, longitude in STATIONS:
        north_km, east_km = 111 * (latitude - shock.latitude), 90 * (longitude - shock.longitude)
        distance_km = math.hypot(north_km, east_km, max(shock.depth_km, 30))
        k = round(1.15 * shock.magnitude + 3.6 - 3.5 * math.log10(distance_km), 1)
        intensity = intensity_of(k)
        if intensity != Intensity.ZERO:
            rows.append((code, name or code, intensity.value, k))
    return sorted(rows, key=lambda row: -row[3])
