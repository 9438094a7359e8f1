"""Rows of the catalog that charts show one by one. The catalog fills them, so no numpy here."""

from collections.abc import Sequence
from datetime import datetime
from enum import StrEnum
from typing import NamedTuple


class Network(StrEnum):
    """JMA's two tables of station codes. One code may name a different station in each."""

    INTENSITY = "intensity"
    REALTIME = "realtime"


class EarthquakeRow(NamedTuple):
    """An earthquake, by the names of the `earthquakes` view's columns."""

    time: datetime
    latitude: float | None
    longitude: float | None
    depth_km: float | None
    magnitude: float | None
    max_intensity: str | None
    quality: str
    region_name: str | None
    region_name_en: str | None = None


class Reading(NamedTuple):
    """One station's value. `k`, `serial`, `issued_at` and `cancelled` are VXSE47's alone.

    A position is borrowed when it is that of a station with the same name, or for VXSE47 that of
    the intensity station with the same code.
    """

    station_code: str | None
    station_name: str | None
    intensity: str | None
    latitude: float | None
    longitude: float | None
    intensity_note: str | None = None
    k: float | None = None
    serial: int | None = None
    issued_at: datetime | None = None
    borrowed_position: bool = False
    cancelled: bool = False


class Shaking(NamedTuple):
    earthquake: EarthquakeRow
    readings: Sequence[Reading]
