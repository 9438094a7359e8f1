import json
import re
import socket
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from jmafeed.forecast.backtest import report as backtest_report
from jmafeed.forecast.backtest import workers as backtest_workers
from jmafeed.forecast.backtest.report import as_json, as_text
from jmafeed.forecast.backtest.run import Plan, run_backtest
from jmafeed.forecast.errors import ForecastError, TooLittleCatalog
from jmafeed.forecast.grid.japan import region_named
from jmafeed.forecast.grid.schedule import Window
from tests.support import cascades, needs
from tests.support.forecasts import DAY, START, covering
from tests.support.invoking import invoke

KANTO = region_named("kanto", cell_deg=0.1)
PLAN = Plan(("etas", "ri20k"), "uniform", (KANTO,), "1day", Window(START, START + 6 * DAY), 3)
# One M4.5 at noon of each day, so that every round has something to be tested on.
ROWS = np.vstack(
    [
        cascades.grow(np.random.default_rng(0), -150, 6),
        [[day + 0.5, 139.3, 35.5, 10, 2.0] for day in range(6)],
    ]
)
CATALOG = cascades.as_catalog(ROWS, START, -150, 6)


@pytest.fixture(scope="module")
def backtest():
    return run_backtest(PLAN, CATALOG, workers=1)


def test_the_gain_is_the_difference_in_log_likelihood_per_earthquake(backtest):
    report = json.loads(json.dumps(as_json(backtest), allow_nan=False))
    total = {
        model: sum(row["log_likelihood"] for row in report["results"] if row["model"] == model)
        for model in PLAN.all_models
    }
    tested = (ROWS[:, 0] >= 0) & (ROWS[:, 4] >= 1.5) & (ROWS[:, 1] < 141.5)
    assert (report["model"], report["rounds"], report["observed"]) == ("etas", 6, tested.sum())
    gains = [(total[model] - total["uniform"]) / tested.sum() for model in PLAN.models]
    assert [row["information_gain"] for row in report["sweep"]] == pytest.approx(gains)
    assert report["information_gain"] == pytest.approx(gains[0])
    assert gains[0] > 1


def test_the_table_has_a_line_for_each_round_and_model(backtest):
    lines = [line.split() for line in as_text(backtest).splitlines()]
    assert "(approximate" in lines[0]
    rounds = [line for line in lines if line[1:2] and line[1].startswith("2024-")]
    assert [line[4] for line in rounds] == ["etas", "ri20k", "uniform"] * 6


def test_no_round_learns_from_after_its_start(backtest):
    swarm = np.tile([3.0, 140.0, 35.0, 10, 3.0], (300, 1))
    swarm[:, 0] += np.linspace(0, 0.9, 300)
    changed = cascades.as_catalog(np.vstack([ROWS, swarm]), START, -150, 6)
    before, after = (
        [score.evaluation["expected"] for score in each.scores]
        for each in (backtest, run_backtest(PLAN, changed, workers=1))
    )
    # The fourth round holds the swarm, and is also where the parameters are fitted again.
    assert after[:12] == before[:12]
    assert after[12] > 2 * before[12]


def test_two_workers_give_the_result_of_one(backtest):
    assert as_json(run_backtest(PLAN, CATALOG, workers=2)) == as_json(backtest)


def test_a_dask_cluster_gives_the_local_result(backtest):
    try:
        from distributed import LocalCluster
    except ImportError:
        needs.missing("the dask extra is not installed")
    with LocalCluster(
        n_workers=2,
        threads_per_worker=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as cluster:
        remote = run_backtest(PLAN, CATALOG, scheduler=cluster.scheduler_address)
        assert cluster.scheduler.n_tasks > 12
    assert as_json(remote) == as_json(backtest)


def test_a_scheduler_that_does_not_answer_is_named(monkeypatch):
    monkeypatch.setattr(backtest_workers, "CONNECT_TIMEOUT_S", 0.2)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        with pytest.raises(ForecastError, match="Dask"):
            run_backtest(PLAN, CATALOG, scheduler=address)


def test_only_covered_time_is_scored():
    plan = replace(PLAN, models=("ri20k",))
    catalog = replace(CATALOG, coverage=(covering(-27, 2), covering(4, 5.25)))
    result = run_backtest(plan, catalog, workers=1)
    report = as_json(result)
    assert [row["reason"].split(":")[0] for row in report["skipped"]] == [
        "too little catalog",
        *["no bulletin covers the round"] * 2,
    ]
    assert "Not scored: 2 rounds, 2024-02-03 to 2024-02-04: no bulletin" in as_text(result)
    *_, whole, part = (row for row in report["results"] if row["model"] == "uniform")
    assert (report["rounds"], part["covered_share"], part["observed"]) == (3, 0.25, 0)
    assert part["expected"] == pytest.approx(whole["expected"] / 4, rel=0.1)


def test_a_long_run_of_hours_lists_the_busiest_with_their_times(monkeypatch):
    monkeypatch.setattr(backtest_report, "MAX_LISTED_ROUNDS", 10)
    monkeypatch.setattr(backtest_report, "BUSIEST_ROUNDS", 1)
    period = Window(START + DAY / 4, START + 3 * DAY / 4)
    plan = replace(PLAN, models=("uniform",), class_name="1hour", period=period)
    text = as_text(run_backtest(plan, CATALOG, workers=1))
    assert re.findall(r"\d +(2024-\S+ \S+)", text) == ["2024-02-01 12:00"]
    assert "1 of 12 rounds" in text and "round mean" in text


def test_a_period_that_nothing_covers_is_refused():
    with pytest.raises(TooLittleCatalog, match="nothing to test against"):
        run_backtest(PLAN, replace(CATALOG, coverage=(covering(-150, 0),)))


def test_a_period_without_a_round_names_the_next():
    with pytest.raises(ForecastError, match="the next is 2024-11-01"):
        replace(PLAN, class_name="1year")


COMMAND = ("backtest", "--model", "ri20k,ri30k", "--region", "kanto", "--class", "1day")
PERIOD = ("--from", START.date(), "--to", (START + 2 * DAY).date())


async def test_the_command_sweeps_alike_from_the_database_and_from_a_file(jmafeed, tmp_path):
    file = tmp_path / "synthetic.csv"
    columns = CATALOG.latitude, CATALOG.longitude, CATALOG.depth_km, CATALOG.magnitude
    lines = (
        f"{datetime.fromtimestamp(time_s, UTC).isoformat()},{y:.4f},{x:.4f},{depth:.0f},{size}\n"
        for time_s, y, x, depth, size in zip(CATALOG.time_s, *columns, strict=True)
    )
    file.write_text("time,latitude,longitude,depth,mag\n" + "".join(lines))
    assert (await invoke(jmafeed, "import", file, "--covers-uncut")).code == 0
    sweep = (*COMMAND, *PERIOD, "--cell-degrees", "0.1,0.25", "--workers", 1, "--json")
    stored = await invoke(jmafeed, *sweep)
    assert stored == await invoke(jmafeed, *sweep, "--catalog", file, "--covers-uncut")
    report = json.loads(stored.out)
    assert (stored.code, report["rounds"], report["against"]) == (0, 2, "uniform")
    assert [(row["cell_degrees"], row["model"]) for row in report["sweep"]] == [
        (size, model) for size in (0.1, 0.25) for model in ("ri20k", "ri30k")
    ]


@pytest.mark.parametrize(
    ("arguments", "code", "message"),
    [((), 1, "jmafeed import"), (("--against", "ri"), 2, "there is no model 'ri'")],
)
async def test_the_command_says_why_it_cannot_run(jmafeed, arguments, code, message):
    finished = await invoke(jmafeed, *COMMAND, *PERIOD, *arguments)
    assert (finished.code, finished.out) == (code, "")
    assert message in finished.err
