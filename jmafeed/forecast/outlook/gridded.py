"""What a gridded model expects in an outlook's area."""

from itertools import product

import numpy as np

from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.grid.bins import MagnitudeBins
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import Window
from jmafeed.forecast.models.learning import before
from jmafeed.forecast.models.registry import ModelLike, make_forecast
from jmafeed.forecast.outlook.area import OutlookArea

# Where a grid square is sampled, as shares of its side from its centre.
OFFSETS = np.linspace(-0.4, 0.4, 5)


def square_shares(region: ForecastRegion, area: OutlookArea) -> Floats:
    """The share of each node's square that lies in the area. Refuses an area with none."""
    samples = [
        area.contains(
            region.latitude + north * region.cell_latitude_deg,
            region.longitude + east * region.cell_longitude_deg,
        )
        for north, east in product(OFFSETS, OFFSETS)
    ]
    if not np.any(samples):
        raise ForecastError(f"the area is outside {region.label}, or too small for its cells")
    return np.asarray(np.mean(samples, axis=0))


def expected_by(
    model: ModelLike,
    catalog: Hypocentres,
    region: ForecastRegion,
    area: OutlookArea,
    window: Window,
    magnitude: float,
) -> float:
    """The model's number from `magnitude` up, in the part of the area that the region holds."""
    shares = square_shares(region, area)
    round = Round(region, window, MagnitudeBins.upwards_from(magnitude))
    cells = make_forecast(model, catalog, round).rates.by_cell()
    # Most grids have one layer, so the area's past earthquakes tell how many are at its depths.
    past = before(catalog, window.start)
    past = past.where(area.contains(past.latitude, past.longitude))
    past = past.where(past.depth_km <= region.max_depth_km)
    at_depth = (area.holds(past).sum() + 1) / (len(past) + 1)
    return float(cells.reshape(region.shape).sum(axis=0) @ shares * at_depth)
