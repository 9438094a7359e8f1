"""The worker's updates: forecasts of the next day, made in the minutes after a large earthquake."""

from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np

from benchmarks.etas_tuning.studies import Study
from jmafeed.catalog.query.timeline import TELEGRAM_DELAY
from jmafeed.forecast.backtest.timeline import FeltReports
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models.learning import at_least

LARGE_MAGNITUDE = 6.0
# After the origin. Before the first of these, the earthquake has no telegram.
MINUTES = (5, 7, 10, 15, 30, 60, 180)


class Updates(Study):
    def rounds(self):
        targets = self.targets()
        for time_s in targets.time_s[at_least(targets.magnitude, LARGE_MAGNITUDE)]:
            origin = datetime.fromtimestamp(int(time_s), UTC)
            if self.start <= origin < self.end - timedelta(days=2):
                for minutes in MINUTES:
                    start = origin + timedelta(minutes=minutes)
                    yield f"{minutes} min", Round.of(self.region, "1day", start), start, 1.0


def one_at_a_time(timeline):
    """With no telegram for an earthquake that comes while one as large is being reported.

    The intensity database was completed afterwards, and lists shocks that are seconds apart.
    """
    felt = timeline.felt
    times_s, magnitudes = felt.estimates.time_s, felt.estimates.magnitude
    kept, busy_until_s, busy_with = np.zeros(len(times_s), bool), -np.inf, 0
    for row in felt.known_from_s.argsort():
        if times_s[row] >= busy_until_s or magnitudes[row] > busy_with:
            kept[row], busy_with = True, magnitudes[row]
            busy_until_s = times_s[row] + TELEGRAM_DELAY.total_seconds()
    spans = felt.known_from_s[kept], felt.known_until_s[kept]
    return replace(timeline, felt=FeltReports(felt.estimates.where(kept), *spans))
