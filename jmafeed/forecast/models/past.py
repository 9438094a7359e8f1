"""What a model is given to learn from."""

from dataclasses import dataclass, fields
from datetime import datetime
from typing import Self

from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.forecast.errors import TooLittleCatalog
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.models.learning import (
    HOW_TO_IMPORT,
    before,
    complete_part,
    covered_time,
    passed_over,
)


@dataclass(frozen=True, slots=True)
class Past(Hypocentres):
    """Every located earthquake before the round starts, in time order, inside the region or not.

    The arrays are `time_s` (seconds since 1970, UTC), `latitude`, `longitude`, `depth_km` and
    `magnitude`. `len(past)` counts them, and `past.where(mask)` chooses some.

    - An unknown depth or magnitude is NaN. It fails every comparison, and spoils a plain mean.
      An earthquake known only as "over M8" has 8.0.
    - The list is not equally complete at all times. `coverage` has one entry for each bulletin:
      within its `spans` (pairs of start and end) and its limits (`min_magnitude`, `max_depth_km`
      and `area`, each None if there is none), every earthquake is listed.
    - On any other day only felt earthquakes are listed, from telegrams, or none at all. That is
      usually so for the last day or two before a live round.
    - A worker keeps only M2.0 and above, and so none of unknown magnitude. `coverage` says so.

    A rate is therefore `len(past.complete(region, m)) / past.covered_days(region, m)`. Dividing by
    the time since the first earthquake would let one old telegram change the answer.
    """

    @classmethod
    def of(cls, catalog: Hypocentres, start: datetime) -> Self:
        """What `catalog` holds from before `start`."""
        earlier = before(catalog, start)
        return cls(**{each.name: getattr(earlier, each.name) for each in fields(earlier)})

    def covered_days(self, region: ForecastRegion, min_magnitude: float) -> float:
        """For how many days every earthquake of the region is listed, from this magnitude up."""
        return covered_time(self, region, min_magnitude).days

    def complete(self, region: ForecastRegion, min_magnitude: float) -> Self:
        """The region's earthquakes on those days, from this magnitude up.

        Raises TooLittleCatalog if there is no such day. A backtest then skips the round, and a
        worker waits for the next import.
        """
        covered = covered_time(self, region, min_magnitude)
        if not covered.days:
            raise TooLittleCatalog(
                f"too little catalog: no bulletin covers M{min_magnitude:g} and above in "
                f"{region.label} before the round.{passed_over(self, region, min_magnitude)} "
                f"{HOW_TO_IMPORT}"
            )
        return self.where(complete_part(self, region, min_magnitude, covered))
