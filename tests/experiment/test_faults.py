"""A clock that jumps, a round that nobody issues, and a database that comes back short."""

import asyncio
from datetime import timedelta

import pytest

from jmafeed.api.data import CatalogData
from jmafeed.api.status import status
from jmafeed.catalog.clock import CheckedClock, ClockJumped
from jmafeed.catalog.log import open_cursor
from jmafeed.database.connections import Database
from jmafeed.domain.vocabulary import utc_now
from jmafeed.experiment import metrics, worker
from jmafeed.experiment.live_catalog import LiveCatalog
from jmafeed.experiment.planning import CONSUMER, plan_rounds
from jmafeed.service.supervision import running
from jmafeed.settings import Settings
from tests.support.catalog import add
from tests.support.experiment import HOUR, MINUTE, Experiment, add_history, report
from tests.support.forecasts import DAY, START
from tests.support.waiting import until


@pytest.mark.parametrize("jump", [400 * DAY, -3 * DAY], ids=["forward", "back"])
async def test_a_clock_jump_stores_nothing_and_blocks_no_round_afterwards(
    database, connection, jump, monkeypatch, caplog
):
    for name in ("POLL_S", "CLOCK_POLL_S"):
        monkeypatch.setattr(worker, name, 0.05)
    await add_history(connection)
    experiment, error = Experiment(database, connection, models=["uniform"]), timedelta()
    clock = CheckedClock(lambda: experiment.now + error, lambda: experiment.now.timestamp())
    experiment.context.clock = clock
    async with running({"worker": lambda: experiment.worker.run_on(clock)}, 30):
        await until(lambda: experiment.forecasts("class = '1day' AND starts_at = $1", START))
        error = jump
        await until(lambda: "the experiment waits: the clock jumped" in caplog.text)
        experiment.now, error = experiment.now + DAY, timedelta()
        [due] = await until(
            lambda: experiment.forecasts("class = '1day' AND starts_at = $1", START + DAY)
        )
    assert not due["retrospective"]
    wrong = "issued_at NOT BETWEEN $1 AND $2 OR starts_at > $2"
    assert await experiment.forecasts(wrong, START - HOUR, START + DAY) == []


async def test_a_new_time_is_accepted_when_a_telegram_bears_it_out(connection):
    now = utc_now()
    wall = now - 400 * DAY
    clock = CheckedClock(lambda: wall, lambda: 0)
    wall = now
    await clock.review(connection)
    await add(connection, report(now - DAY))
    await clock.review(connection)
    with pytest.raises(ClockJumped, match="forward by 400 days"):
        clock()
    await add(connection, report(now - MINUTE))
    await connection.execute("UPDATE telegrams SET received_at = now()")
    await clock.review(connection)
    assert clock() == now


@pytest.mark.parametrize(("jump", "accepted"), [(5 * MINUTE, True), (DAY, False)])
async def test_only_a_small_jump_is_accepted_for_having_lasted(connection, jump, accepted):
    passed = error = timedelta()
    clock = CheckedClock(lambda: START + passed + error, lambda: passed.total_seconds())
    error = jump
    await clock.review(connection)
    assert clock.problem()
    passed = HOUR
    await clock.review(connection)
    assert (clock.problem() is None) == accepted


async def test_a_due_round_that_is_not_issued_is_a_problem(database, connection, tmp_path):
    async def seen():
        data = CatalogData(Settings(database_url=database.url, data_dir=tmp_path))
        await metrics.refresh(connection)
        report = await asyncio.to_thread(status, data, local=False)
        return report.problems, metrics.MISSED.collect()[0].samples[0].value

    experiment = Experiment(database, connection, models=["uniform"])
    experiment.now = utc_now()
    await open_cursor(connection, CONSUMER)
    assert await plan_rounds(connection, experiment.context)
    assert await seen() == ([], 0)
    await connection.execute(
        """UPDATE job_requests SET due_at = now() - interval '11 minutes'
           WHERE id = (SELECT min(id) FROM job_requests WHERE kind = 'round')"""
    )
    [problem], missed = await seen()
    assert (problem.partition(", such as ")[0], missed) == ("1 due round not issued", 1)


async def test_the_catalog_in_memory_forgets_what_the_database_lost(connection, new_database_url):
    catalog = LiveCatalog()
    await add(connection, report(START, magnitude=7.0))
    assert list((await catalog.current(connection)).earthquakes.magnitude) == [7.0]
    async with Database(await new_database_url()).connection() as promoted:
        await add(promoted, *(report(START + n * DAY, magnitude=5.0) for n in (1, 2)))
        assert list((await catalog.current(promoted)).earthquakes.magnitude) == [5.0, 5.0]
