"""When an earthquake's waves reach the nearest station, and how hard they shake it."""

import math

# The first P wave, between the upper crust's 6 km/s and the mantle's 8.
P_WAVE_KM_S = 7.0
# Stations stand about 20 km apart, so the nearest is about this far from a point on land.
NEAREST_STATION_KM = 10.0
# The greatest intensity is read on the softest ground, which doubles the velocity.
SITE_AMPLIFICATION = 2.0
USUAL_DEPTH_KM = 10.0


def travel_s(offshore_km: float, depth_km: float | None) -> float:
    """The time from the origin to the first detection."""
    return _path_km(offshore_km, depth_km) / P_WAVE_KM_S


def expected_intensity(magnitude: float, distance_km: float, depth_km: float | None) -> float:
    """The greatest instrumental intensity in an area that far from the epicentre.

    Peak velocity follows Si and Midorikawa (1999), and intensity follows from it as in
    Midorikawa and others (1999). JMA's early warnings use the same two relations.
    """
    path_km = _path_km(distance_km, depth_km)
    log_velocity = (
        0.58 * magnitude
        + 0.0038 * (depth_km or 0)
        - 1.29
        - math.log10(path_km + 0.0028 * 10 ** (0.5 * min(magnitude, 10)))
        - 0.002 * path_km
    )
    return 2.68 + 1.72 * (log_velocity + math.log10(SITE_AMPLIFICATION))


def _path_km(distance_km: float, depth_km: float | None) -> float:
    depth_km = USUAL_DEPTH_KM if depth_km is None else depth_km
    return math.hypot(distance_km + NEAREST_STATION_KM, depth_km)
