"""The earthquakes on which constants are chosen, and a weighted sample of their rounds."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime, timedelta

import numpy as np

from jmafeed.api.data import CatalogData
from jmafeed.api.hypocentres import timeline
from jmafeed.bulletin.options import ReadOptions
from jmafeed.domain.hypocentres import COLUMNS, Hypocentres
from jmafeed.forecast.backtest.timeline import FeltReports, Timeline, listed_from
from jmafeed.forecast.grid.japan import region_named
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import class_named
from jmafeed.forecast.models.learning import at_least, covered_time
from jmafeed.seismicity.period import DAY_S
from jmafeed.settings import Settings
from tests.support.needs import SHARED_DATA

CLASSES = ("1day", "1hour")
CATALOGS = SHARED_DATA / "catalogs"
INLAND_LIST = CATALOGS / "inland-1995-to-2013-10-m2.4.csv.gz"
# No constant is chosen on anything from here on.
HELD_OUT = datetime(2023, 8, 1, tzinfo=UTC)
# The inland list lacks the offshore earthquakes that drove inland ones from this day on.
TOHOKU = datetime(2011, 3, 11, tzinfo=UTC)
# The intensity database at hand lacks 2000 to 2009. Inland, nearly all from this size are felt.
STAND_IN_MAGNITUDE = 2.8
STAND_IN_UNTIL = datetime(2010, 1, 1, tzinfo=UTC)


@dataclass(frozen=True)
class Study:
    """`sampled` scales the share of rounds that are scored."""

    name: str
    timeline: Timeline
    region: ForecastRegion
    start: datetime
    end: datetime
    refit: timedelta
    sampled: float

    def targets(self):
        catalog = self.timeline.catalog
        inside = at_least(catalog.magnitude, 4) & (self.region.locate(catalog) >= 0)
        return catalog.where(inside)

    def rounds(self):
        """Each one's label, the round, when it is issued, and the number that it stands for."""
        for name in CLASSES:
            for start, weight in self.sample(name):
                round = Round.of(self.region, name, start)
                yield name, round, class_named(name).issue_time(start), weight

    def sample(self, class_name):
        """Starts of rounds, each with the number that it stands for. Busy ones are all taken."""
        rules, targets = class_named(class_name), self.targets()
        length_s = rules.length.total_seconds()
        starts = np.arange(self.start.timestamp(), self.end.timestamp(), length_s)
        covered = covered_time(self.timeline.catalog, self.region, 4)
        starts = starts[covered.holds(starts) & covered.holds(starts + length_s - 1)]
        count = np.diff(targets.time_s.searchsorted([starts, starts + length_s]), axis=0)[0]
        likely = np.full(len(starts), len(targets) / covered.days / 2)
        large = targets.where(targets.magnitude >= 5)
        for time_s, magnitude in zip(large.time_s, large.magnitude, strict=True):
            after = slice(*starts.searchsorted([time_s, time_s + 30 * DAY_S]))
            lag_days = (starts[after] + length_s / 3 - time_s) / DAY_S
            likely[after] += 0.15 * 10 ** (0.9 * (magnitude - 5)) / lag_days
        chance = np.minimum(self.sampled * (count + 0.4 * likely * length_s / DAY_S), 1)
        taken = np.diff(np.floor(chance.cumsum() + 0.5), prepend=0) > 0
        times = (datetime.fromtimestamp(each, UTC) for each in starts[taken])
        return list(zip(times, 1 / chance[taken], strict=True))


def day(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def daily_list(until=HELD_OUT):
    names = "daily-list-2021-08-to-2024-06.csv.gz", "intensity-db-2020-to-2024-06.csv"
    return timeline(CatalogData(Settings(), [CATALOGS / name for name in names]), until)


def inland_list():
    files = INLAND_LIST, CATALOGS / "intensity-db-2010s.csv"
    data = CatalogData(Settings(), files, ReadOptions(covers_uncut=True))
    return _with_stand_in_telegrams(timeline(data, TOHOKU))


def alljapan():
    return region_named("alljapan", nodes=SHARED_DATA / "csep" / "japan.forecast.nodes")


def inland():
    return region_named("mainland", nodes=SHARED_DATA / "csep" / "inland.nodes")


def studies(daily, older):
    year = timedelta(365)
    return [
        Study("AllJapan", daily, alljapan(), day("2022-02-01"), HELD_OUT, year / 4, 0.5),
        Study("inland", older, inland(), day("2001-01-01"), TOHOKU, 3.5 * year, 0.25),
    ]


def _with_stand_in_telegrams(real):
    listed = real.listed
    felt = listed.where(
        (listed.magnitude >= STAND_IN_MAGNITUDE) & (listed.time_s < STAND_IN_UNTIL.timestamp())
    )
    rounded = Hypocentres(
        felt.time_s // 60 * 60,
        felt.latitude.round(1),
        felt.longitude.round(1),
        felt.depth_km.round(-1),
        felt.magnitude,
    )
    until_s = [listed_from(datetime.fromtimestamp(s, UTC)).timestamp() for s in felt.time_s]
    columns = (np.append(getattr(rounded, n), getattr(real.felt.estimates, n)) for n in COLUMNS)
    reports = FeltReports(
        Hypocentres(*columns),
        np.append(felt.time_s + 240, real.felt.known_from_s),
        np.append(until_s, real.felt.known_until_s),
    )
    return replace(real, felt=reports)
