import json
import math
from dataclasses import replace

import pytest
from typer.testing import CliRunner

from jmafeed.cli import app
from jmafeed.forecast.formats.files import read_forecast, write_forecast
from jmafeed.forecast.grid.schedule import Window
from jmafeed.settings import load_settings
from tests.support.catalog import table
from tests.support.experiment import SMALL, add_history, report
from tests.support.forecasts import DAY, START, forecast_of
from tests.support.invoking import invoke

ROUND = ["--region", "kanto", "--class", "1day", "--start", "2024-02-01", "--cell-degrees", "0.5"]


async def test_a_modeller_forecasts_evaluates_submits_and_sees_the_score(
    jmafeed, connection, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    refused = await invoke(jmafeed, "forecast", "--model", "ri30k", *ROUND)
    assert (refused.code, list(tmp_path.glob("*.xml"))) == (1, [])
    assert "jmafeed import FILE" in refused.err

    rows = await add_history(connection, end=START + 10 * DAY)
    made = await invoke(jmafeed, "forecast", "--model", "ri30k", *ROUND)
    assert (made.code, made.out) == (0, "")
    assert "kanto (approximate outline)" in made.err
    result = json.loads((await invoke(jmafeed, "evaluate", "csep.ri30k.xml", "--json")).out)
    per_day = sum(time < START and magnitude >= 2.5 for time, *_, magnitude in rows) / 90
    assert result["expected"] == pytest.approx(per_day * 10 ** (-0.9 * 1.5))
    assert list(result["tests"]) == ["N", "L", "CL", "M", "S", "NB"]

    submitted = await invoke(jmafeed, "submit", "csep.ri30k.xml")
    assert (submitted.code, submitted.out) == (0, "1\n")
    assert "retrospective" in submitted.err
    assert "no gain" in submitted.err
    assert "--all" in (await invoke(jmafeed, "forecasts")).err
    worked = await jmafeed("worker", "--once", experiment=json.dumps(SMALL | {"classes": []}))
    assert worked.code == 0, worked.err
    (listed,) = json.loads((await invoke(jmafeed, "forecasts", "--all", "--json")).out)
    assert listed["tests"] == result["tests"]
    await invoke(jmafeed, "forecasts", "1", "--out", "again.xml")
    again, first = (read_forecast(tmp_path / name) for name in ("again.xml", "csep.ri30k.xml"))
    assert (again.rates.values == first.rates.values).all()


@pytest.fixture
def evaluate(tmp_path, monkeypatch):
    """Runs in this process, where no database is set up."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("JMAFEED_DATA_DIR", str(tmp_path / "unused"))
    write_forecast(forecast_of([0.5, 1.5]), tmp_path / "a.xml")
    write_forecast(forecast_of([1.0, 1.0], "flat"), tmp_path / "b.dat")
    (tmp_path / "list.csv").write_text(table(("2024-02-01T12:00:00Z", 35.0, 139.1, 10, 4.0)))
    (tmp_path / "felt.xml").write_bytes(report(START + DAY / 2, latitude=35.0, longitude=139.1))
    yield lambda *flags: CliRunner().invoke(app, ["evaluate", "a.xml", *flags])
    assert not (tmp_path / "unused").exists()


@pytest.mark.parametrize("catalog", ["list.csv", "felt.xml"])
def test_evaluate_takes_a_catalog_file_and_needs_no_database(evaluate, catalog):
    result = json.loads(evaluate("--against", "b.dat", "--catalog", catalog, "--json").stdout)
    assert (result["expected"], result["observed"]) == (2, 1)
    assert result["log_likelihood"] == pytest.approx(math.log(1.5) - 2)
    assert result["tests"]["T"]["information_gain"] == pytest.approx(math.log(1.5))


def test_a_pass_is_worded_as_not_rejected_and_an_incomplete_catalog_is_pointed_out(evaluate):
    result = evaluate("--catalog", "felt.xml")
    assert "not rejected" in result.stdout
    assert "pass" not in result.stdout
    assert "(provisional)" in result.stdout
    assert "no bulletin covers 1 of the 1 days tested" in result.stderr


def test_weights_apply_to_a_forecast_from_a_file(evaluate, tmp_path):
    (tmp_path / "q.txt").write_text("139.05 35.05 3\n")
    result = json.loads(evaluate("--catalog", "list.csv", "--weights", "q.txt", "--json").stdout)
    assert (result["expected"], result["log_likelihood"]) == pytest.approx((2, -2))


@pytest.mark.parametrize(
    ("flag", "value", "message"),
    [
        ("--model", "rj10k", "there is no model"),
        ("--region", "tokyo", "there is no region"),
        ("--class", "2week", "there is no class"),
        ("--start", "Feb 1", "write a time like"),
        ("--cell-degrees", "0", "is not between"),
    ],
)
def test_a_wrong_value_is_a_usage_error(flag, value, message):
    result = CliRunner().invoke(app, ["forecast", "--model", "ri10k", *ROUND, flag, value])
    assert result.exit_code == 2
    assert message in result.stderr


def test_dates_that_contradict_the_file_are_refused(evaluate):
    result = evaluate("--catalog", "list.csv", "--start", "2024-02-01", "--end", "2024-03-01")
    assert result.exit_code == 2
    assert "is for 2024-02-01 00:00 to 2024-02-02 00:00 UTC" in result.stderr


def test_a_simulated_catalog_of_the_future_is_tested_whole(evaluate, tmp_path):
    given, start = forecast_of([0.5, 1.5]), START.replace(year=2199)
    round = replace(given.round, window=Window(start, start + DAY))
    write_forecast(replace(given, round=round), tmp_path / "a.xml")
    (tmp_path / "list.csv").write_text(table(("2199-02-01T12:00:00Z", 35.0, 139.1, 10, 4.0)))
    result = json.loads(evaluate("--catalog", "list.csv", "--json").stdout)
    assert (result["expected"], result["observed"]) == (2, 1)


def test_a_reading_flag_without_a_catalog_file_is_not_silently_ignored(evaluate):
    result = evaluate("--time-zone", "JST")
    assert result.exit_code == 2
    assert "--time-zone" in result.stderr


def one_cluster(path, count):
    """Shallow earthquakes at one place, spread over the 50 days before START, newest first."""
    times = (START - 50 * DAY * (n + 0.5) / count for n in range(count))
    rows = [(time.isoformat(), 36.0, 140.0, 5 + n % 9, 2.5) for n, time in enumerate(times)]
    path.write_text(table(*rows))
    return ["--catalog", str(path)]


def test_a_short_hand_made_catalog_and_the_papers_spelling_make_a_forecast(tmp_path):
    named = ["--model", "RI10K", "--region", "Kanto", "--out", str(tmp_path / "a.xml")]
    asked = ["forecast", *ROUND, *named, *one_cluster(tmp_path / "list.csv", 100)]
    finished = CliRunner().invoke(app, asked)
    assert finished.exit_code == 0
    made = read_forecast(tmp_path / "a.xml")
    assert (made.model, made.expected) == ("ri10k", pytest.approx(2 * 10**-1.35))
    assert "if it was cut" in finished.stderr
    stated = CliRunner().invoke(app, [*asked, "--covers-max-depth-km", "20"])
    assert "only 20 km" in str(stated.exception)


def test_a_long_catalog_that_is_cut_is_not_taken_for_complete(tmp_path):
    period = ["--from", "2024-01-30", "--to", "2024-01-31", *one_cluster(tmp_path / "a.csv", 1000)]
    refused = CliRunner().invoke(app, ["backtest", "--model", "ri10k", *ROUND[:4], *period])
    assert "reaches only 15 km deep" in str(refused.exception)


@pytest.mark.parametrize("value", ["kanto,mainland", "kanto, mainland", '["kanto", "mainland"]'])
def test_a_variable_lists_names_with_commas_or_as_json(monkeypatch, value):
    monkeypatch.setenv("JMAFEED_EXPERIMENT__REGIONS", value)
    monkeypatch.setenv("JMAFEED_EXPERIMENT__MODELS", "ri7.5k")
    loaded = load_settings().experiment
    assert (loaded.regions, loaded.models) == (("kanto", "mainland"), ("ri7.5k",))


@pytest.mark.parametrize("name", ["a.xml", "a.dat.gz"])
def test_writing_and_reading_report_how_far_they_are(tmp_path, name):
    written, read = [], []
    write_forecast(forecast_of([1] * 1200), tmp_path / name, lambda _, done: written.append(done))
    read_forecast(tmp_path / name, progress=lambda _, done: read.append(done))
    assert written == pytest.approx([0, 500 / 1200, 1000 / 1200])
    assert read[-1] == 1
