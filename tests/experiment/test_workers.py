"""Real worker processes, on the real clock."""

import asyncio
import json
import signal
from contextlib import suppress

import pytest

from jmafeed.domain.vocabulary import utc_now
from jmafeed.experiment.store.queue import count_workers
from tests.support.catalog import add
from tests.support.experiment import MINUTE, SMALL, add_history, install_model, report
from tests.support.forecasts import DAY
from tests.support.waiting import until

# It notes each forecast that it begins, and goes no further while the file `hold` exists.
WATCHED = """
import os, pathlib, time
from jmafeed.forecast.models.ri import Uniform
HERE = pathlib.Path(__file__).parent
class Model(Uniform):
    def forecast(self, past, round, parameters):
        with (HERE / "begun").open("a") as file:
            print(os.getpid(), round.region.name, round.window.start.date(), file=file)
        while (HERE / "hold").exists():
            time.sleep(0.02)
        return super().forecast(past, round, parameters)
"""


class Workers:
    def __init__(self, jmafeed, folder):
        self.jmafeed, self.folder, self.processes = jmafeed, folder, {}
        self.hold = folder / "hold"
        install_model(folder, "watched", WATCHED)
        self.hold.touch()
        (folder / "begun").touch()

    async def start(self, **settings):
        experiment = json.dumps(SMALL | {"models": ["watched"], "classes": ["3month"]} | settings)
        process = await self.jmafeed.start(
            "worker", env={"PYTHONPATH": str(self.folder)}, stderr=None, experiment=experiment
        )
        self.processes[process.pid] = process
        return process

    def begun(self):
        """The pid and the round of each."""
        lines = (self.folder / "begun").read_text().splitlines()
        return [(int(pid), round) for pid, round in (line.split(maxsplit=1) for line in lines)]


@pytest.fixture
async def workers(jmafeed, connection, tmp_path):
    await add_history(connection, end=utc_now() - 100 * DAY)
    workers = Workers(jmafeed, tmp_path)
    yield workers
    for process in workers.processes.values():
        with suppress(ProcessLookupError):
            process.kill()
        await process.wait()


async def reaches(connection, count, rows):
    await until(lambda: connection.fetchval(f"SELECT count(*) >= $1 FROM jmafeed.{rows}", count))


async def test_two_workers_share_the_jobs_and_killing_one_loses_nothing(workers, connection):
    for _ in range(2):
        await workers.start(regions=["kanto", "mainland", "alljapan"])
    await until(lambda: len({pid for pid, _ in workers.begun()}) == 2)
    assert await count_workers(connection) == 2
    (killed, interrupted), *_ = workers.begun()
    workers.processes[killed].kill()
    await workers.processes[killed].wait()
    workers.hold.unlink()

    await reaches(connection, 3, "evaluations")
    survivors = [round for pid, round in workers.begun() if pid != killed]
    assert interrupted in survivors
    assert len(survivors) == len(set(survivors))
    issued = "SELECT data ->> 'region' FROM jmafeed.events WHERE type = 'forecast.issued'"
    regions = [
        row[0] for row in await connection.fetch(issued + " AND data -> 'retrospective' = 'true'")
    ]
    assert sorted(regions) == ["alljapan", "kanto", "mainland"]


async def test_an_update_waits_for_no_other_job_and_survives_a_stop_and_an_outage(
    workers, connection
):
    updates = "forecasts WHERE kind = 'update'"
    first = await workers.start()
    await until(workers.begun)
    await add(connection, report(utc_now() - 30 * MINUTE))
    await reaches(connection, 1, updates)
    first.send_signal(signal.SIGTERM)
    assert await asyncio.wait_for(first.wait(), 60) == 0

    await add(connection, report(utc_now() - 20 * MINUTE))
    await workers.start()
    await reaches(connection, 2, updates)

    await connection.execute(
        """SELECT pg_terminate_backend(pid) FROM pg_stat_activity
           WHERE datname = current_database() AND pid <> pg_backend_pid()"""
    )
    workers.hold.unlink()
    await add(connection, report(utc_now() - 10 * MINUTE))
    await reaches(connection, 3, updates)
    await reaches(connection, 1, "forecasts WHERE model = 'watched'")
    triggers = [
        row[0] for row in await connection.fetch(f"SELECT trigger_seq FROM jmafeed.{updates}")
    ]
    assert len(triggers) == len(set(triggers)) == 3


async def test_the_daemon_runs_a_worker(jmafeed, connection):
    await add_history(connection, end=utc_now() - 2 * DAY)
    settings = {
        f"experiment__{name}": json.dumps(value).strip('"') for name, value in SMALL.items()
    }
    async with jmafeed.daemon(experiment__enabled=True, **settings):
        await reaches(connection, 2, "evaluations")
        assert await count_workers(connection) == 1

    async def has_left():
        return not await count_workers(connection)

    await until(has_left)
