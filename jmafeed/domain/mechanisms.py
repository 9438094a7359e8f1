"""Focal mechanisms, and the geometry that gives one its axes. Angles are in degrees."""

from datetime import datetime
from enum import StrEnum
from math import acos, asin, atan2, cos, degrees, hypot, radians, sin
from typing import NamedTuple

_Vector = tuple[float, float, float]  # north, east, down


class MechanismMethod(StrEnum):
    FIRST_MOTION = "first_motion"
    MOMENT_TENSOR = "moment_tensor"


class NodalPlane(NamedTuple):
    """In the convention of Aki and Richards: the plane dips to the right of its strike."""

    strike: float
    dip: float
    rake: float


class PrincipalAxis(NamedTuple):
    azimuth: float  # clockwise from north
    plunge: float  # down from level


class Mechanism(NamedTuple):
    """One solution, by the names of the `mechanisms` view's columns. `double_couple` makes one."""

    strike: float
    dip: float
    rake: float
    auxiliary_strike: float
    auxiliary_dip: float
    auxiliary_rake: float
    p_azimuth: float
    p_plunge: float
    t_azimuth: float
    t_plunge: float
    agency: str | None = None  # None for that of the file that holds it
    method: str | None = None  # a `MechanismMethod` value
    moment_magnitude: float | None = None
    centroid_latitude: float | None = None
    centroid_longitude: float | None = None
    centroid_depth_km: float | None = None


class PlacedMechanism(NamedTuple):
    """A mechanism at its earthquake's hypocentre."""

    earthquake_id: int
    time: datetime
    latitude: float | None
    longitude: float | None
    depth_km: float | None
    magnitude: float | None
    mechanism: Mechanism


def double_couple(
    plane: NodalPlane,
    auxiliary: NodalPlane | None = None,
    axes: tuple[PrincipalAxis, PrincipalAxis] | None = None,
) -> Mechanism:
    """The mechanism with this nodal plane. What its source does not state is worked out."""
    p, t = axes or principal_axes(plane)
    return Mechanism(*plane, *(auxiliary or auxiliary_plane(plane)), *p, *t)


def principal_axes(plane: NodalPlane) -> tuple[PrincipalAxis, PrincipalAxis]:
    """The pressure and tension axes, which lie halfway between the plane's normal and its slip."""
    normal, slip = _normal_and_slip(plane)
    return _axis(normal, slip, -1), _axis(normal, slip, 1)


def auxiliary_plane(plane: NodalPlane) -> NodalPlane:
    """The other nodal plane, whose normal is this one's slip and whose slip is its normal."""
    slip, normal = _normal_and_slip(plane)
    upward = -1 if normal[2] > 0 else 1
    strike = atan2(-upward * normal[0], upward * normal[1])
    dip = acos(min(1, abs(normal[2])))
    along = slip[0] * cos(strike) + slip[1] * sin(strike)
    up_dip = cos(dip) * (slip[0] * sin(strike) - slip[1] * cos(strike)) - sin(dip) * slip[2]
    rake = atan2(upward * up_dip, upward * along)
    return NodalPlane(_bearing(strike), _tenths(dip), _tenths(rake))


def _normal_and_slip(plane: NodalPlane) -> tuple[_Vector, _Vector]:
    strike, dip, rake = map(radians, plane)
    normal = -sin(dip) * sin(strike), sin(dip) * cos(strike), -cos(dip)
    slip = (
        cos(rake) * cos(strike) + cos(dip) * sin(rake) * sin(strike),
        cos(rake) * sin(strike) - cos(dip) * sin(rake) * cos(strike),
        -sin(rake) * sin(dip),
    )
    return normal, slip


def _axis(normal: _Vector, slip: _Vector, sign: int) -> PrincipalAxis:
    north, east, down = (n + sign * s for n, s in zip(normal, slip, strict=True))
    if down < 0:
        north, east, down = -north, -east, -down
    plunge = asin(min(1, down / hypot(north, east, down)))
    return PrincipalAxis(_bearing(atan2(east, north)), _tenths(plunge))


def _tenths(angle: float) -> float:
    return round(degrees(angle), 1) + 0.0  # never -0.0


def _bearing(angle: float) -> float:
    return round(degrees(angle) % 360, 1) % 360
