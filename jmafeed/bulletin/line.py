"""One origin, as a line of a bulletin states it."""

from datetime import datetime
from typing import NamedTuple

from jmafeed.domain.mechanisms import Mechanism


class StationIntensity(NamedTuple):
    station_code: str
    intensity: str | None  # as `Line.max_intensity`; None if it was felt, and no class is known


class Line(NamedTuple):
    """A plain tuple, since imports stream millions of them. `None` means "not stated"."""

    time: datetime
    latitude: float
    longitude: float
    depth_km: float | None
    magnitude: float | None
    magnitude_type: str | None = None
    region_name: str | None = None
    # An `Intensity` value, or the undivided "5" and "6" in use until September 1996.
    max_intensity: str | None = None
    kind: str = "earthquake"  # a `Kind` value
    time_error_s: float | None = None
    horizontal_error_km: float | None = None
    depth_error_km: float | None = None
    flag: str | None = None  # JMA's determination flag, such as "K"
    agency: str | None = None
    # False when the position is a station's or otherwise stands in for an unknown epicentre.
    located: bool = True
    # Whatever else the format states, as the text of a JSON object.
    details: str | None = None
    number: int = 0  # the line's number in its file, from 1
    mechanisms: list[Mechanism] | None = None
    intensities: list[StationIntensity] | None = None
