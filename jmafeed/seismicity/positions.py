"""Hypocentres as points in space, on a spherical Earth."""

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.domain.vocabulary import EARTH_RADIUS_KM


def cartesian_km(latitude: Floats, longitude: Floats, depth_km: Floats | float = 0.0) -> Floats:
    """One row of Earth-centred x, y and z for each point."""
    north, east = np.radians(latitude), np.radians(longitude)
    radius = EARTH_RADIUS_KM - depth_km
    from_axis = radius * np.cos(north)
    return np.column_stack(
        [from_axis * np.cos(east), from_axis * np.sin(east), radius * np.sin(north)]
    )
