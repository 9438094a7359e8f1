"""A round: where, when and for which magnitudes a forecast is asked."""

from dataclasses import dataclass
from datetime import datetime
from typing import Self

from jmafeed.forecast.grid.bins import MagnitudeBins
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.schedule import Window, class_named


@dataclass(frozen=True, slots=True)
class Round:
    """What a model is asked to forecast.

    - `region` holds the cells, `len(region)` of them. Those of one layer are centred on
      `region.longitude` and `region.latitude`, and the layers of `region.depth_edges_km` follow
      each other from the top. `region.locate(past)` gives each earthquake's cell, or -1.
    - `window` has `start`, `end` (exclusive) and `days`.
    - `magnitudes` holds the bins, `len(magnitudes)` of them, named by `magnitudes.centres`. The
      last is open upwards. `magnitudes.gutenberg_richter(b, m)` gives each bin's share of the
      earthquakes of magnitude `m` and above.
    """

    region: ForecastRegion
    window: Window
    magnitudes: MagnitudeBins

    @classmethod
    def of(cls, region: ForecastRegion, class_name: str, start: datetime) -> Self:
        """A window and the magnitudes of one of the classes, from any start."""
        rules = class_named(class_name)
        magnitudes = MagnitudeBins.upwards_from(rules.min_magnitude)
        return cls(region, rules.window_from(start), magnitudes)
