"""Which rounds to forecast, and when."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from itertools import product

from jmafeed.experiment.settings import ExperimentSettings
from jmafeed.experiment.store.queue import JobKind, Priority, Request
from jmafeed.forecast.grid.schedule import HOURLY, ScheduledForecast, class_named
from jmafeed.forecast.models.registry import BASELINE, RI_NAME
from jmafeed.forecast.renewal.model import SUFFIX

# Rounds that passed while no worker ran are made up, as retrospective, this far back.
CATCH_UP = timedelta(days=30)


def scheduled_forecasts(
    settings: ExperimentSettings, update_region: str | None, since: datetime, now: datetime
) -> Iterator[ScheduledForecast]:
    """From the rounds that were running at `since` to the next ones to start.

    Hours that were missed are not made up. They would come by the hundred, and say nothing of
    what was known at the time.
    """
    for class_name, region, models in scheduled_series(settings, update_region):
        rules = class_named(class_name)
        first = rules.number_at(now if class_name == HOURLY else since)
        for number, model in product(range(first, rules.number_at(now) + 2), models):
            yield ScheduledForecast(model, region, class_name, number)


def scheduled_series(
    settings: ExperimentSettings, update_region: str | None
) -> Iterator[tuple[str, str, tuple[str, ...]]]:
    """Each class and region that the experiment runs, with its models."""
    models = settings.models
    if settings.renewal:
        models += tuple(name + SUFFIX for name in models)
    for class_name, region in product(settings.classes, settings.regions):
        yield class_name, region, models
    if settings.adds_hourly_rounds and update_region:
        yield HOURLY, update_region, tuple(dict.fromkeys((BASELINE, settings.update_model)))


def requests_for(entry: ScheduledForecast, now: datetime, kept_for: timedelta) -> list[Request]:
    """The jobs that issue an entry. They are dropped `kept_for` after its round has ended."""
    start, end = entry.window
    expires_at = end if entry.class_name == HOURLY else end + kept_for
    if now >= start:
        model = entry.model.removesuffix(SUFFIX)
        quick = model == BASELINE or RI_NAME.fullmatch(model)
        priority = Priority.LATE_ROUND if quick else Priority.LATE_SLOW_ROUND
        return [Request(JobKind.ROUND, entry.subject, 0, priority, now, expires_at)]
    rules = class_named(entry.class_name)
    fit_at, issue_at = max(now, rules.fit_time(start)), max(now, rules.issue_time(start))
    return [
        Request(JobKind.FIT, entry.subject, 0, Priority.FIT_AHEAD, fit_at, start),
        Request(JobKind.ROUND, entry.subject, 0, Priority.DEADLINE, issue_at, expires_at),
    ]
