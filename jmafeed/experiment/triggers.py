"""Which earthquakes call for a new forecast of the next 24 hours."""

from collections.abc import Iterable
from datetime import datetime, timedelta

from jmafeed.catalog.event_types import EarthquakeState
from jmafeed.domain.vocabulary import OVER_8_COUNTS_AS, Kind
from jmafeed.forecast.grid.region import ForecastRegion

# Telegrams of older earthquakes are history being imported, not news.
RECENT = timedelta(hours=24)
# An earthquake just outside a region still has aftershocks inside it.
MARGIN_DEG = 1.0
MARGIN_KM = 50.0


def estimate(
    state: EarthquakeState, min_magnitude: float, regions: Iterable[ForecastRegion], now: datetime
) -> str | None:
    """A significant earthquake, only as finely as matters to a forecast. None for any other."""
    magnitude = OVER_8_COUNTS_AS if state.magnitude_note == "over_8" else state.magnitude
    latitude, longitude, depth_km = state.latitude, state.longitude, state.depth_km or 0.0
    if latitude is None or longitude is None or magnitude is None:
        return None
    if state.kind != Kind.EARTHQUAKE or magnitude < min_magnitude or now - state.time > RECENT:
        return None
    if not any(_is_near(region, latitude, longitude, depth_km) for region in regions):
        return None
    return f"M{magnitude:.1f} at {latitude:.1f} N, {longitude:.1f} E, {round(depth_km, -1):.0f} km"


def _is_near(region: ForecastRegion, latitude: float, longitude: float, depth_km: float) -> bool:
    north, east = abs(region.latitude - latitude), abs(region.longitude - longitude)
    near = (north <= MARGIN_DEG) & (east <= MARGIN_DEG)
    return depth_km <= region.max_depth_km + MARGIN_KM and bool(near.any())
