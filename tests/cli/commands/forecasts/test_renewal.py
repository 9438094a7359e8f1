import json
from datetime import date

import pytest

import jmafeed as package
from tests.support.commands import Jmafeed
from tests.support.invoking import invoke

MIYAGI_OKI = "1793-02-17,1835-07-20,1861-10-21,1897-02-20,1936-11-03,1978-06-12"
STATED = "--mean-years 37.1 --aperiodicity 0.177 --last 1978-06-12"


@pytest.fixture
def run(tmp_path):
    return lambda line: invoke(Jmafeed(tmp_path), "renewal", *line.split())


# The Earthquake Research Committee published about 70%, over 90% and 99%.
@pytest.mark.parametrize(("years", "expected"), [(10, 0.74), (20, 0.974), (30, 0.999)])
@pytest.mark.parametrize("given", [STATED, f"--dates {MIYAGI_OKI}"])
async def test_miyagi_oki_in_2011(run, given, years, expected):
    done = await run(f"{given} --start 2011-01-01 --years {years} --json")
    assert json.loads(done.out)["probability"] == pytest.approx(expected, abs=0.005)


async def test_the_kanto_m7_class_is_poisson(run):
    assert "Poisson                66.4%" in (await run("--mean-years 27.5")).out
    found = package.renewal(mean_years=27.5, years=30)
    assert found["probability"] == found["poisson_probability"] == pytest.approx(0.664, abs=1e-3)


def test_dates_may_come_in_any_order_and_those_after_the_start_are_left_out():
    dates = [date(2011, 3, 11), *reversed(MIYAGI_OKI.split(","))]
    found = package.renewal(dates=dates, start="2011-01-01")
    assert (found["dates_used"], found["last"][:10]) == (6, "1978-06-12")
    assert (round(found["mean_years"], 1), round(found["aperiodicity"], 3)) == (37.1, 0.178)


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("", "state the mean interval"),
        ("--mean-years nan", "--mean-years"),
        ("--mean-years 30 --aperiodicity 0", "--aperiodicity"),
        ("--mean-years 30 --aperiodicity 0.2", "the last earthquake"),
        (f"{STATED} --years -1", "--years"),
        (f"{STATED} --start 1970-01-01", "after the start"),
        (f"{STATED} --dates 1936-11-03", "among the dates"),
        ("--dates 1923,1703", "write a time like"),
    ],
)
async def test_a_wrong_argument_is_named(run, line, cause):
    done = await run(line)
    assert done.code
    assert cause in done.err
