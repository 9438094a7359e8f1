"""A synthetic year of seismicity in Japan."""

import math
import random
from datetime import datetime, timedelta
from typing import NamedTuple

from jmafeed.domain.vocabulary import JST

HISTORY_DAYS = 400
LEAST_MAGNITUDE = 2.0
B_VALUE = 0.9
# Name, latitude, longitude, depth in km, spread in degrees, and earthquakes a day.
_NESTS = (
    ("Chiba", 35.6, 140.1, 68, 0.08, 1.0),
    ("Ibaraki", 36.1, 139.9, 50, 0.07, 1.0),
    ("off Ibaraki", 36.5, 140.9, 42, 0.20, 2.0),
    ("Izu", 34.9, 139.2, 10, 0.10, 0.7),
    ("Kanto", 35.7, 140.3, 35, 0.60, 1.5),
    ("off Miyagi", 38.3, 142.1, 45, 0.45, 1.5),
    ("off Aomori", 40.8, 142.7, 40, 0.50, 1.0),
    ("off Kushiro", 42.7, 144.9, 60, 0.45, 0.7),
    ("Noto", 37.4, 137.1, 11, 0.12, 0.6),
    ("Wakayama", 34.1, 135.2, 9, 0.20, 0.5),
    ("Hyuganada", 32.1, 131.9, 30, 0.35, 0.7),
    ("off Tokai, deep", 33.2, 138.1, 340, 0.45, 0.3),
)


class Shock(NamedTuple):
    time: datetime
    latitude: float
    longitude: float
    depth_km: float
    magnitude: float
    place: str

    @property
    def region_name(self) -> str:
        return f"SYNTHETIC {self.place}"


def history(now: datetime) -> list[Shock]:
    """Background earthquakes and their aftershocks, in order, up to the last midnight in Japan."""
    chance = random.Random(1)
    end = now.astimezone(JST).replace(hour=0, minute=0, second=0, microsecond=0)
    waiting = [Shock(end - timedelta(days=90.3), 35.9, 140.9, 30, 7.0, "off Choshi")]
    for place, latitude, longitude, depth_km, spread, daily in _NESTS:
        nest = Shock(end, latitude, longitude, depth_km, 0, place)
        for _ in range(int(daily * HISTORY_DAYS)):
            waiting.append(near(nest, -chance.uniform(0, HISTORY_DAYS), spread, chance))
    shocks = []
    while waiting:
        shocks.append(parent := waiting.pop())
        expected = 0.08 * 10 ** (0.8 * (parent.magnitude - LEAST_MAGNITUDE))
        for _ in range(int(expected + chance.random())):
            delay_days = 0.02 * (chance.random() ** (-1 / 0.2) - 1)  # Omori's law, p = 1.2
            if delay_days < (end - parent.time) / timedelta(days=1):
                waiting.append(near(parent, delay_days, 0.012 * parent.magnitude, chance))
    return sorted(shocks)


def near(parent: Shock, delay_days: float, spread: float, chance: random.Random) -> Shock:
    return Shock(
        parent.time + timedelta(days=delay_days),
        chance.gauss(parent.latitude, spread),
        chance.gauss(parent.longitude, spread),
        abs(chance.gauss(parent.depth_km, 5)),
        min(LEAST_MAGNITUDE - 0.05 + chance.expovariate(B_VALUE * math.log(10)), 5.8),
        parent.place,
    )


def as_csv(shocks: list[Shock]) -> bytes:
    rows = (
        f"{each.time.isoformat(timespec='milliseconds')},{each.latitude:.3f},{each.longitude:.3f},"
        f'{each.depth_km:.0f},{each.magnitude:.1f},"{each.region_name}"\n'
        for each in shocks
    )
    return ("time,latitude,longitude,depth,mag,region\n" + "".join(rows)).encode()
