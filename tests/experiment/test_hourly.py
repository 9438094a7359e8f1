"""Hourly rounds in the worker, and their agreement with a live backtest."""

from datetime import timedelta

import pytest

from jmafeed.api.forecasts.stored import ForecastList
from jmafeed.catalog.query.timeline import load_timeline
from jmafeed.experiment.live_catalog import LEAST_MAGNITUDE
from jmafeed.experiment.planning import plan_for_events
from jmafeed.experiment.store.forecasts import list_forecasts
from jmafeed.forecast.backtest.report import as_json
from jmafeed.forecast.backtest.run import Plan, run_backtest
from jmafeed.forecast.backtest.timeline import listed_until
from jmafeed.forecast.grid.schedule import Window
from jmafeed.forecast.models import registry
from tests.support.catalog import add, event_types
from tests.support.experiment import HOUR, MINUTE, add_list, report
from tests.support.forecasts import DAY, START, kanto_rows

SECOND = timedelta(seconds=1)
HOURS = "class = '1hour'"


def described(rows):
    return [(row["model"], row["region"], row["starts_at"], row["retrospective"]) for row in rows]


@pytest.fixture
async def hourly(experiment):
    experiment.configure(classes=["1hour"])
    for hour in range(3):
        await experiment.run(START + hour * HOUR - 10 * SECOND)
    return experiment


async def test_unless_classes_are_listed_the_region_of_updates_gets_hourly_rounds(experiment):
    regions, models = ["kanto", "kanto3d"], []
    experiment.configure(classes=["1day"], regions=regions, models=models)
    await experiment.run(START - 10 * SECOND)
    assert not await experiment.forecasts()
    experiment.configure(classes=None, regions=regions, models=models)
    await experiment.run()
    assert described(await experiment.forecasts(f"{HOURS} AND starts_at = $1", START)) == [
        ("uniform", "kanto", START, False),
        ("ri10k", "kanto", START, False),
    ]


async def test_after_an_upgrade_they_do_not_wait_for_the_daily_check_of_the_fit(
    experiment, monkeypatch
):
    experiment.configure(classes=[], models=[])
    await experiment.run(START - 10 * SECOND)
    monkeypatch.setattr(registry, "JMAFEED", registry.JMAFEED._replace(version="99"))
    experiment.configure(classes=None, models=[])
    await experiment.run()
    assert len(await experiment.forecasts(f"{HOURS} AND starts_at = $1", START)) == 2


async def test_hours_that_were_missed_are_not_made_up(hourly):
    await hourly.run(START + 10 * DAY + MINUTE)
    later = await hourly.forecasts("starts_at > $1 AND model = 'ri10k'", START + 3 * HOUR)
    assert described(later) == [("ri10k", "kanto", START + 10 * DAY, True)]


async def test_an_import_is_one_job_for_a_day_of_hours(hourly):
    connection, row = hourly.connection, (START + 90 * MINUTE, 139.9, 35.5, 30, 4.5)
    await hourly.run(START + 3 * HOUR + MINUTE)
    await add_list(connection, START - DAY, START + DAY, [row])
    await plan_for_events(connection, hourly.context, waits=False)
    due = "SELECT subject FROM job_requests WHERE kind = 'evaluation' AND due_at <= $1"
    subjects = [job["subject"] for job in await connection.fetch(due, hourly.now)]
    assert sorted(subjects) == ["2024-01-31", "2024-02-01"]

    await hourly.run()
    scores = [(await hourly.scores(start=START + hour * HOUR))[-1] for hour in range(3)]
    assert [(each["observed"], each["provisional"]) for each in scores] == [
        (0, False),
        (1, False),
        (0, False),
    ]
    announced = (await event_types(connection)).count("evaluation.completed")
    await add_list(connection, START - DAY, START + DAY, [row, (START, 139, 35, 10, 2.5)])
    await hourly.run()
    assert (await event_types(connection)).count("evaluation.completed") == announced


async def test_the_list_of_forecasts_shows_only_the_newest_hours(hourly, monkeypatch):
    monkeypatch.setattr("jmafeed.api.forecasts.stored.LISTED_HOURS", 1)
    text = ForecastList(await list_forecasts(hourly.connection, START), []).as_text()
    assert (text.count("2024-02-01 02:00"), text.count("2024-02-01 01:00")) == (2, 0)
    assert "left out: 2" in text


async def test_a_live_backtest_gives_the_forecasts_that_the_worker_issued(empty):
    """Over the hour in which a bulletin comes out, with a large earthquake and its revision."""
    connection, first = empty.connection, START + 3 * HOUR
    rows = kanto_rows(START - 100 * DAY, 101, 900)
    main = first - 20 * MINUTE
    rows.append((main, 139.93, 35.52, 12, 6.3))

    async def add_days(start, end):
        await add_list(connection, start, end, [row for row in rows if start <= row[0] < end])

    empty.configure(classes=["1hour"], models=["etas"], update_min_magnitude=10)
    await add_days(START - 100 * DAY, listed_until(first - HOUR))
    await empty.run(first - 30 * MINUTE)
    await add(connection, report(main, magnitude=6.0, issued_at=main + 3 * MINUTE))
    await empty.run(first - 30 * SECOND)
    await add(connection, report(main, "VXSE61", magnitude=6.2, issued_at=first - 20 * SECOND))
    await add_days(listed_until(first - HOUR), listed_until(first))
    await empty.run(first + 30 * MINUTE)
    await empty.run(first + HOUR - 30 * SECOND)
    issued = await empty.forecasts("NOT retrospective")

    await add_days(listed_until(first), START + DAY)
    timeline = await load_timeline(connection, START + DAY, LEAST_MAGNITUDE)
    region, period = empty.context.regions["kanto"], Window(first, first + 2 * HOUR)
    plan = Plan(("etas",), "etas", (region,), "1hour", period, 30)
    result = as_json(run_backtest(plan, timeline, workers=1))
    assert (len(issued), result["live"], result["rounds_without_felt"]) == (2, True, 0)
    assert [row["expected"] for row in result["results"]] == pytest.approx(
        [row["expected"] for row in issued], rel=1e-9
    )
