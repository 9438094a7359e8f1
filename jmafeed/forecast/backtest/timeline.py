"""What the service knew at any past moment, had it been running with JMA's usual delays."""

from dataclasses import dataclass
from datetime import datetime, time, timedelta

import numpy as np

from jmafeed.domain.hypocentres import COLUMNS, Floats, Hypocentres
from jmafeed.domain.vocabulary import JST
from jmafeed.forecast.models.learning import before

# From the end of a day in JST until JMA lists it, at 12:00 two days after that day.
BULLETIN_DELAY = timedelta(days=1, hours=12)


def listed_until(moment: datetime) -> datetime:
    """The end of the last day whose bulletin is out at `moment`.

    >>> listed_until(datetime(2024, 1, 3, 12, tzinfo=JST)).isoformat()
    '2024-01-02T00:00:00+09:00'
    """
    return datetime.combine((moment - BULLETIN_DELAY).astimezone(JST).date(), time(), JST)


def listed_from(origin_time: datetime) -> datetime:
    """When the bulletin of that time's day comes out."""
    day = origin_time.astimezone(JST).date()
    return datetime.combine(day + timedelta(days=1), time(), JST) + BULLETIN_DELAY


@dataclass(frozen=True, slots=True, eq=False)
class FeltReports:
    """Each estimate of a felt earthquake, and the half-open span in which it was the one in force.

    An estimate ends with the next report, with a cancellation, or when a bulletin replaces it.
    """

    estimates: Hypocentres
    known_from_s: Floats
    known_until_s: Floats

    def in_force(self, moment: datetime) -> Hypocentres:
        now_s = moment.timestamp()
        return self.estimates.where((self.known_from_s <= now_s) & (now_s < self.known_until_s))


@dataclass(frozen=True, slots=True, eq=False)
class Timeline:
    """A catalog with the times at which its parts became known.

    `catalog` is all that is known today, which forecasts are tested on. `listed` is the part of it
    that comes from bulletins, other than the intensity database.
    """

    catalog: Hypocentres
    listed: Hypocentres
    felt: FeltReports

    def known_at(self, moment: datetime) -> Hypocentres:
        """The earthquakes and the coverage that a worker would have held at `moment`."""
        listed, felt = before(self.listed, listed_until(moment)), self.felt.in_force(moment)
        places = listed.time_s.searchsorted(felt.time_s)
        columns = {
            name: np.insert(getattr(listed, name), places, getattr(felt, name)) for name in COLUMNS
        }
        return Hypocentres(**columns, coverage=listed.coverage)

    def count_at(self, moment: datetime) -> int:
        """The length of `known_at(moment)`, without copying the catalog."""
        listed = int(self.listed.time_s.searchsorted(listed_until(moment).timestamp()))
        return listed + len(self.felt.in_force(moment))

    def has_felt_at(self, moment: datetime) -> bool:
        """Whether any felt earthquake is known from the days that no bulletin has listed yet."""
        return bool((self.felt.in_force(moment).time_s >= listed_until(moment).timestamp()).any())
