"""The commands of the manual's page on the Kanto experiment, on a synthetic catalog."""

import json
import re
from contextlib import nullcontext
from datetime import UTC, datetime
from pathlib import Path

import pytest

from jmafeed.forecast.formats.files import read_forecast
from jmafeed.forecast.grid.japan import region_named
from jmafeed.forecast.grid.schedule import class_named
from tests.support.experiment import add_list
from tests.support.forecasts import kanto_rows
from tests.support.invoking import invoke
from tests.support.renewal import sources_file

PAGE = (Path(__file__).parents[1] / "docs/how-to/rerun-the-kanto-experiment.md").read_text("utf-8")
COMMANDS = [
    line.split() for line in re.findall(r"^\$ jmafeed (.*)", PAGE.replace("\\\n", ""), re.M)
]
_FETCH, SWEEP, IN_2D, *FORECASTS, EVALUATE = COMMANDS
# The paper's own grids would take minutes.
COARSE = "--cell-degrees", "0.5"


def day(text):
    return datetime.fromisoformat(text).replace(tzinfo=UTC)


def value(command, flag):
    return command[command.index(flag) + 1]


@pytest.fixture
async def rows(connection):
    """From a year before the learning begins, and busier after March 2011."""
    rows = kanto_rows(day("1997-01-01"), 6900, 900) + kanto_rows(day("2011-03-11"), 300, 600, 1)
    await add_list(connection, day("1997-01-01"), day("2016-01-01"), rows)
    return rows


def in_this_process(shared, _count):
    """Worker processes have tests of their own, and starting them is most of a small backtest."""
    return nullcontext(lambda work, tasks: (work(shared, task) for task in tasks))


async def test_the_backtests_score_the_papers_rounds(rows, jmafeed, tmp_path, monkeypatch):
    monkeypatch.setattr("jmafeed.forecast.backtest.run.local_workers", in_this_process)
    sweep = [COARSE[1] if each == value(SWEEP, COARSE[0]) else each for each in SWEEP]
    found = json.loads((await invoke(jmafeed, *sweep, "--json")).out)
    assert (found["rounds"], len(found["sweep"])) == (5, 8)
    with_sources = "--renewal", sources_file(tmp_path)
    found = json.loads((await invoke(jmafeed, *IN_2D, *COARSE, "--json", *with_sources)).out)
    assert (found["rounds"], found["against"]) == (15, "ri30k")
    assert found["sweep"][0]["model"] == "ri10k+renewal"


def test_the_resolutions_and_the_numbers_of_rounds_are_the_papers():
    sizes = map(float, value(SWEEP, "--cell-degrees").split(","))
    layers = [region_named("kanto3d", cell_deg=size).depth_edges_km[1] for size in sizes]
    assert layers == [2.5, 5, 10, 25, 50]
    table = re.findall(r"^\| `(\w+)` \| `(\S+)` \| `(\S+)` \|", PAGE, re.M)
    counts = [len([*class_named(name).windows(day(a), day(b))]) for name, a, b in table]
    assert counts == [31, 5, 5, 1]


async def test_each_total_comes_from_its_learning_period(rows, jmafeed, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for command, days in zip(FORECASTS, (4748, 6056, 6209), strict=True):
        assert (await invoke(jmafeed, *command, *COARSE)).code == 0
        period = day("1998-01-01"), day(value(command, "--learn-until"))
        count = sum(period[0] <= time < period[1] and size >= 2.5 for time, *_, size in rows)
        made = read_forecast(Path(value(command, "--out")))
        assert made.expected == pytest.approx(count / days * 89 * 10**-1.35, rel=1e-5)
    assert (await invoke(jmafeed, *EVALUATE)).code == 0
    late = await invoke(jmafeed, *FORECASTS[0], "--learn-until", "2015-03-01")
    assert "after the start of the round" in late.err
