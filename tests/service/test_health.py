from datetime import timedelta

import pytest
from prometheus_client import REGISTRY

from jmafeed.catalog.clock import CheckedClock
from jmafeed.database.errors import MigrationBlocked, TransactionPooler
from jmafeed.domain.vocabulary import utc_now
from jmafeed.network.backoff import Backoff
from jmafeed.service import health
from jmafeed.service.health import HealthCheck
from jmafeed.service.supervision import running
from tests.support.waiting import until


@pytest.fixture(autouse=True)
def _quick(monkeypatch):
    monkeypatch.setattr(health, "CHECK_INTERVAL_S", 0.01)
    monkeypatch.setattr(Backoff, "next_delay_s", lambda _: 0.01)


def metric(name, **labels):
    return REGISTRY.get_sample_value(f"jmafeed_{name}", labels)


async def test_a_crash_loop_is_a_problem_and_a_metric(database):
    async def crash():
        raise RuntimeError("no such model")

    check = HealthCheck(database, CheckedClock())
    async with running({"health": check.run, "worker": crash}, 30):
        await until(lambda: metric("crash_loop", part="worker"))
        assert list(check.problems()) == ["worker is in a crash loop: RuntimeError: no such model"]
        assert metric("crash_loop", part="web") == 0


async def test_a_clock_jump_shows_and_no_worker_starts_during_it(database):
    error, started = timedelta(), []
    check = HealthCheck(database, CheckedClock(lambda: utc_now() + error))
    jumps = metric("clock_jumps_total")

    async def worker():
        started.append(error)

    error = timedelta(days=400)
    parts = {"health": check.run, "worker": lambda: check.when_clock_is_trusted(worker)}
    async with running(parts, 30):
        assert await until(lambda: metric("clock_jump_seconds")) == pytest.approx(400 * 86400)
        assert "clock jumped forward by 400 days" in next(check.problems())
        error = timedelta()
        await until(lambda: started and not metric("clock_jump_seconds"))
    assert (started[0], metric("clock_jumps_total")) == (timedelta(), jumps + 1)
    assert next(check.problems()).endswith("is trusted again")


@pytest.mark.parametrize(
    ("error", "cause"), [(MigrationBlocked, "migration"), (TransactionPooler, "pooler")]
)
async def test_what_keeps_the_daemon_from_its_database_is_a_metric(database, error, cause):
    database.obstacle = error()
    async with running({"health": HealthCheck(database, CheckedClock()).run}, 30):
        await until(lambda: metric("database_obstacle", cause=cause))
        assert metric("database_obstacle", cause="options") == 0
