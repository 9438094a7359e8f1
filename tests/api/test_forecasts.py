import json
from datetime import date

import pytest

import jmafeed as package
from jmafeed.api.errors import ArgumentError
from tests.support.catalog import add, add_bulletin, table
from tests.support.experiment import HOUR, add_list, report
from tests.support.forecasts import DAY, RATE_MODEL, START, kanto_rows
from tests.support.invoking import invoke

ROWS = [*kanto_rows(START - 50 * DAY, 52, 600), (START + HOUR, 140.1, 35.6, 30, 4.5)]
COVERS = {"covers_from": START - 50 * DAY, "covers_to": START + 2 * DAY, "covers_uncut": True}
GRID = {"region": "kanto", "class_": "1day", "cell_degrees": 0.5}
ROUND = GRID | {"start": START}
PERIOD = GRID | {"from_": START.date(), "to": "2024-02-03"}
OUTLOOK = {"area": "kanto", "start": START, "days": 10, "minmagnitude": 4}


def rate_object():
    """As if it had been defined in a notebook's cell."""
    cell = {"__name__": "__main__"}
    exec(RATE_MODEL, cell)
    return cell["Rate"]()


@pytest.fixture
def file(tmp_path):
    lines = [(time.isoformat(), north, east, *rest) for time, east, north, *rest in sorted(ROWS)]
    (path := tmp_path / "synthetic.csv").write_text(table(*lines))
    return path


@pytest.fixture
def catalog(file):
    with package.open_catalog(files=[file], **COVERS) as opened:
        yield opened


async def test_a_rate_model_expects_the_same_from_a_reader_a_file_and_the_command(
    catalog, connection, reader_url, jmafeed, rate_model, tmp_path
):
    await add_list(connection, START - 50 * DAY, START + 2 * DAY, ROWS)
    # Felt long before the bulletin begins: it must not stretch the time that the rate is over.
    await add(connection, report(START - 400 * DAY, magnitude=4.4))
    learned = sum(time < START and magnitude >= 2.5 for time, *_, magnitude in ROWS)
    expected = pytest.approx(learned / 50 * 10**-1.35)
    assert catalog.forecast(rate_object(), **ROUND).expected == expected
    with package.open_catalog(reader_url) as reader:
        made = reader.forecast(rate_object(), **ROUND)
        assert (made.model, made.expected) == ("Rate", expected)

        flags = "--region", "kanto", "--class", "1day", "--cell-degrees", 0.5, "--start", START
        out = tmp_path / "rate.xml"
        assert (
            await invoke(jmafeed, "forecast", "--model", rate_model, *flags, "--out", out)
        ).code == 0
        printed = json.loads((await invoke(jmafeed, "evaluate", out, "--json")).out)
        assert reader.evaluate(out) == printed
        assert (printed["model"], printed["expected"]) == (rate_model, expected)


def test_evaluate_takes_a_forecast_a_file_or_a_model(catalog, tmp_path):
    other = catalog.forecast("uniform", **ROUND, out=tmp_path / "uniform.xml")
    made = catalog.forecast(
        "RI60K", region="Kanto", start=date(2024, 2, 1), cell_degrees=0.5, **{"class": "1day"}
    )
    assert "ri60k expects" in repr(made)
    report = catalog.evaluate(made, against=other)
    assert "ri60k against uniform" in repr(report)
    assert catalog.evaluate(made, against="uniform") == report
    assert catalog.evaluate(model="ri60k", against="uniform", **ROUND) == report
    assert catalog.evaluate("ri60k", against="uniform", **ROUND) == report
    from_file = catalog.evaluate(made, against=str(tmp_path / "uniform.xml"))
    gain = report["tests"]["T"]["information_gain"]
    assert from_file["tests"]["T"]["information_gain"] == pytest.approx(gain, abs=1e-5)


def test_a_backtest_tells_apart_objects_of_one_class(catalog):
    report = catalog.backtest(
        [rate_object(), rate_object(), "ri60k"], **PERIOD, refit_days=1, workers=1
    )
    assert [row["model"] for row in report["sweep"]] == ["Rate", "Rate-2", "ri60k"]
    assert report["information_gain"] == pytest.approx(0, abs=1e-9)
    assert json.loads(json.dumps(report)) == report.as_json()
    assert "Gains are per earthquake, over uniform." in repr(report)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"class_": "2day"}, "there is no class '2day'"),
        ({"refit_day": 3}, "did you mean 'refit_days'"),
        ({"to": "2024-01-01"}, "to: it must be after"),
        ({"workers": 0}, "workers: it must be from 1"),
    ],
)
def test_a_wrong_keyword_is_named(catalog, keywords, message):
    with pytest.raises(ArgumentError, match=message):
        catalog.backtest("ri10k", **PERIOD | keywords)


async def test_an_outlook_is_the_same_from_a_reader_a_file_and_the_command(
    connection, reader_url, jmafeed, file
):
    await add_list(connection, START - 50 * DAY, START + 2 * DAY, ROWS)
    flags = ["--area=kanto", "--start=2024-02-01", "--days=10", "--minmagnitude=4"]
    printed = json.loads((await invoke(jmafeed, "outlook", *flags, "--json")).out)
    assert printed["lower"] < printed["expected"] < printed["upper"]
    with package.open_catalog(reader_url) as reader:
        assert reader.outlook(**OUTLOOK) == printed
    with package.open_catalog(files=[file], **COVERS) as files:
        assert files.outlook(**OUTLOOK)["expected"] == pytest.approx(printed["expected"])
    text = (await invoke(jmafeed, "outlook", *flags)).out
    assert "times the normal chance" in text
    assert "not JMA's" in text


def test_a_model_supplies_an_outlooks_number_for_the_part_of_its_region(file):
    with package.open_catalog(files=[file], **COVERS) as catalog:
        whole = catalog.forecast("uniform", region="kanto", class_="1day", start=START).expected
        for model in ("uniform", rate_object()):
            half = catalog.outlook(model, region="kanto", minlongitude=140, **OUTLOOK)
            assert half["expected"] == pytest.approx(10 * whole / 2)


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"days": 0}, "days: write a number"),
        ({"days": float("nan")}, "days: write a number"),
        ({"minmagnitude": 12}, "minmagnitude: write a number"),
        ({"maxmagnitude": 6}, "maxmagnitude"),
        ({"region": "kanto"}, "--model"),
        ({"area": None, "minlatitude": 60}, "the area is empty"),
        ({"area": "okinawa", "model": "uniform", "region": "kanto"}, "outside kanto"),
        ({"start": START - 40 * DAY, "minmagnitude": 7, "area": "kyushu"}, "too little catalog"),
    ],
)
def test_an_outlook_that_cannot_be_given_says_why(file, keywords, message):
    with (
        package.open_catalog(files=[file], **COVERS) as catalog,
        pytest.raises(package.JmafeedError, match=message),
    ):
        catalog.outlook(**OUTLOOK | keywords)


async def test_an_agency_of_the_database_is_chosen_in_python_and_by_the_command(
    connection, reader_url, file, jmafeed, tmp_path
):
    await add_list(connection, START - 50 * DAY, START + 2 * DAY, ROWS[:-1])
    await add_bulletin(connection, file.read_bytes(), agency="NIED", **COVERS)
    out = tmp_path / "uniform.xml"
    with package.open_catalog(reader_url) as reader:
        reader.forecast("uniform", out=out, agency="nied", **ROUND)
        of_jma, of_nied = (reader.evaluate(out, agency=each) for each in (None, "NIED"))
    assert of_nied["observed"] == of_jma["observed"] + 1
    printed = await invoke(jmafeed, "evaluate", out, "--agency", "NIED", "--json")
    assert json.loads(printed.out) == of_nied
