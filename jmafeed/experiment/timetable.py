"""Which rounds to forecast, and when."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import product

from jmafeed.experiment.settings import ExperimentSettings
from jmafeed.experiment.store.queue import JobKind, Priority, Request
from jmafeed.forecast.grid.schedule import ScheduledForecast, class_named
from jmafeed.forecast.models.registry import BASELINE, RI_NAME

# Rounds that passed while no worker ran are made up, as retrospective, this far back.
CATCH_UP = timedelta(days=30)


def scheduled_forecasts(
    settings: ExperimentSettings, since: datetime, now: datetime
) -> Iterator[ScheduledForecast]:
    """From the rounds that were running at `since` to the next ones to start."""
    for class_name, region in product(settings.classes, settings.regions):
        rules = class_named(class_name)
        numbers = range(rules.number_at(since), rules.number_at(now) + 2)
        for number, model in product(numbers, settings.models):
            yield ScheduledForecast(model, region, class_name, number)


def requests_for(entry: ScheduledForecast, now: datetime, kept_for: timedelta) -> list[Request]:
    """The jobs that issue an entry. They are dropped `kept_for` after its round has ended."""
    start, end = entry.window
    if now >= start:
        quick = entry.model == BASELINE or RI_NAME.fullmatch(entry.model)
        priority = Priority.LATE_ROUND if quick else Priority.LATE_SLOW_ROUND
        return [Request(JobKind.ROUND, entry.subject, 0, priority, now, end + kept_for)]
    rules = class_named(entry.class_name)
    fit_at, issue_at = max(now, rules.fit_time(start)), max(now, rules.issue_time(start))
    return [
        Request(JobKind.FIT, entry.subject, 0, Priority.FIT_AHEAD, fit_at, start),
        Request(JobKind.ROUND, entry.subject, 0, Priority.DEADLINE, issue_at, end + kept_for),
    ]
