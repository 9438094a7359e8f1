"""What a replay is given."""

from collections import defaultdict
from datetime import datetime, time, timedelta
from typing import NamedTuple

from jmafeed.demo.history import Shock
from jmafeed.domain.vocabulary import JST

# A day's list comes out at 18:00 JST, two days later.
LIST_DELAY = timedelta(days=2, hours=18)


class Sequence(NamedTuple):
    history: bytes  # a bulletin that ends where the daily lists begin, imported beforehand
    listed: list[Shock]  # the lines of the daily lists
    telegrams: list[tuple[datetime, bytes]]  # each with its time of issue, in order
    experiment: dict  # the worker's settings
    worker_from: datetime
    hourly: tuple[datetime, datetime]  # hourly rounds are planned too, between these times
    looks: dict[str, datetime]  # when the readers are compared, by name

    @property
    def start(self):
        return self.telegrams[0][0]

    @property
    def since(self):
        """Earthquakes are compared from this midnight on."""
        return midnight(self.start.astimezone(JST).date())

    def daily_lists(self):
        days = defaultdict(list)
        for shock in self.listed:
            days[shock.time.astimezone(JST).date()].append(shock)
        return dict(sorted(days.items()))


def midnight(day):
    return datetime.combine(day, time(), JST)
