"""ISO 6709 coordinates as JMA writes them: `+39.0+140.9-10000/`, `+4058.0+14217.2-54000/`."""

import re
from typing import NamedTuple

_ANGLE = r"([+-])(\d{1,7})(\.\d*)?"
_COORDINATE = re.compile(rf"{_ANGLE}{_ANGLE}([+-]\d{{1,9}}(?:\.\d*)?)?/?")


class Position(NamedTuple):
    latitude: float
    longitude: float
    depth_km: float | None


def read_position(text: str) -> Position | None:
    """The position, or None if the text is not one on Earth."""
    match = _COORDINATE.fullmatch(text.replace(" ", ""))
    if match is None:
        return None
    north, north_whole, north_fraction, east, east_whole, east_fraction, height_m = match.groups("")
    latitude = _degrees(north, north_whole, north_fraction, degree_digits=2)
    longitude = _degrees(east, east_whole, east_fraction, degree_digits=3)
    if latitude is None or longitude is None or abs(latitude) > 90 or abs(longitude) > 180:
        return None
    # The third number is a height in metres. Subtracting from zero avoids a depth of -0.0.
    return Position(latitude, longitude, 0.0 - float(height_m) / 1000 if height_m else None)


def _degrees(sign: str, whole: str, fraction: str, degree_digits: int) -> float | None:
    # Only the number of digits tells degrees from degrees and minutes.
    if len(whole) <= degree_digits:
        return float(sign + whole + fraction)
    minutes = float(whole[degree_digits:] + fraction)
    if len(whole) != degree_digits + 2 or minutes >= 60:
        return None
    degrees = round(int(whole[:degree_digits]) + minutes / 60, 6)
    return -degrees if sign == "-" else degrees
