"""A synthetic year of seismicity around Tokyo, and a synthetic sequence that starts now."""

import math
import random
from collections.abc import Iterator
from datetime import datetime, timedelta
from functools import partial
from typing import NamedTuple

from jmafeed.synthetic import StationRow, telegram
from jmafeed.vocabulary import JST, Intensity

REGION = "SYNTHETIC demo region"
HISTORY_DAYS = 400
LEAST_MAGNITUDE = 2.0
B_VALUE = 0.9
# Latitude, longitude, depth in km, spread in degrees, and earthquakes a day.
_NESTS = (
    (35.6, 140.1, 68, 0.08, 1.5),
    (36.1, 139.9, 50, 0.07, 1.5),
    (36.5, 140.9, 42, 0.20, 3.0),
    (34.9, 139.2, 10, 0.10, 1.0),
    (35.7, 140.3, 35, 0.60, 2.0),
)
# Code, name, latitude and longitude.
STATIONS = tuple(
    (f"99{n:05}", f"Synthetic station {n + 1}", 35.3 + 0.22 * (n // 5), 139.3 + 0.27 * (n % 5))
    for n in range(25)
)
_CLASS_FROM_K = tuple(zip((-9, 0.5, 1.5, 2.5, 3.5, 4.5, 5, 5.5, 6, 6.5), Intensity, strict=True))


class Shock(NamedTuple):
    time: datetime
    latitude: float
    longitude: float
    depth_km: float
    magnitude: float


def history_csv(now: datetime) -> bytes:
    """A bulletin up to the last midnight in Japan."""
    chance = random.Random(1)
    end = now.astimezone(JST).replace(hour=0, minute=0, second=0, microsecond=0)
    waiting = [Shock(end - timedelta(days=90.3), 35.9, 140.9, 30, 6.6)]
    for latitude, longitude, depth_km, spread, daily in _NESTS:
        for _ in range(int(daily * HISTORY_DAYS)):
            nest = Shock(end, latitude, longitude, depth_km, 0)
            waiting.append(_near(nest, -chance.uniform(0, HISTORY_DAYS), spread, chance))
    shocks = []
    while waiting:
        shocks.append(parent := waiting.pop())
        expected = 0.08 * 10 ** (0.8 * (parent.magnitude - LEAST_MAGNITUDE))
        for _ in range(int(expected + chance.random())):
            delay_days = 0.02 * (chance.random() ** (-1 / 0.2) - 1)  # Omori's law, p = 1.2
            if delay_days < (end - parent.time) / timedelta(days=1):
                waiting.append(_near(parent, delay_days, 0.012 * parent.magnitude, chance))
    rows = (
        f"{time.isoformat(timespec='milliseconds')},{latitude:.3f},{longitude:.3f},"
        f"{depth_km:.0f},{magnitude:.1f},{REGION}\n"
        for time, latitude, longitude, depth_km, magnitude in sorted(shocks)
    )
    return ("time,latitude,longitude,depth,mag,region\n" + "".join(rows)).encode()


def _near(parent: Shock, delay_days: float, spread: float, chance: random.Random) -> Shock:
    return Shock(
        parent.time + timedelta(days=delay_days),
        chance.gauss(parent.latitude, spread),
        chance.gauss(parent.longitude, spread),
        abs(chance.gauss(parent.depth_km, 5)),
        min(LEAST_MAGNITUDE - 0.05 + chance.expovariate(B_VALUE * math.log(10)), 5.8),
    )


def main_shock(now: datetime) -> Iterator[bytes]:
    """Its early warnings, real-time intensities, felt reports and review, in order."""
    shock = Shock(now.replace(microsecond=0), 35.62, 140.08, 42, 6.8)
    report = _reporter(shock)
    for serial, magnitude in enumerate((5.6, 6.1, 6.4, 6.6, 6.7), 1):
        yield report("VXSE45", serial=serial, magnitude=magnitude, final=serial == 5)
        stations = _felt(shock._replace(magnitude=magnitude - 0.6))[: 5 * serial]
        yield report(
            "VXSE47", serial=serial, magnitude=magnitude, final=serial == 5, stations=stations
        )
    stations = [row[:3] for row in _felt(shock)]
    yield report("VXSE51", stations=stations)
    yield report("VXSE52", magnitude=6.7)
    yield report("VXSE53", magnitude=6.7, stations=stations)
    yield report("VXSE61")


def aftershock(now: datetime, number: int) -> bytes:
    shock = _near(Shock(now, 35.62, 140.08, 42, 0), 0, 0.06, random.Random(number))
    shock = shock._replace(magnitude=min(shock.magnitude + 1.4, 5.8))
    return _reporter(shock)("VXSE53", stations=[row[:3] for row in _felt(shock)])


def _reporter(shock: Shock) -> partial[bytes]:
    return partial(
        telegram,
        event_id=f"{shock.time.astimezone(JST):%Y%m%d%H%M%S}",
        latitude=shock.latitude,
        longitude=shock.longitude,
        depth_km=shock.depth_km,
        magnitude=shock.magnitude,
        region_name=REGION,
    )


def _felt(shock: Shock) -> list[StationRow]:
    """Strongest first, by an attenuation that is only meant to look right."""
    rows = []
    for code, name, latitude, longitude in STATIONS:
        north_km, east_km = 111 * (latitude - shock.latitude), 90 * (longitude - shock.longitude)
        k = 1.15 * shock.magnitude + 3.6 - 3.5 * math.log10(math.hypot(north_km, east_km, 42))
        intensity = [each for least, each in _CLASS_FROM_K if round(k, 1) >= least][-1]
        if intensity != Intensity.ZERO:
            rows.append((code, name, intensity.value, round(k, 1)))
    return [*sorted(rows, key=lambda row: -row[3])]
