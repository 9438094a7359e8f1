import inspect
import json

import pytest

from jmafeed.charts.kinds import KINDS
from jmafeed.cli.commands.plot import plot
from jmafeed.demo.loading import load_demo
from jmafeed.forecast.evaluation.suite import evaluate
from jmafeed.forecast.formats.files import write_forecast
from tests.support.catalog import table
from tests.support.commands import Jmafeed
from tests.support.experiment import HOUR, Experiment, add_history, add_list
from tests.support.forecasts import DAY, START, forecast_of, in_bins
from tests.support.invoking import invoke
from tests.support.small_catalog import HOSTILE, fill

SVG = "--out", "-", "--format", "svg"


async def test_chart_goes_whole_to_stdout(jmafeed, connection):
    await fill(connection)
    process = await jmafeed.start("plot", "map", "--out", "-", "--format", "png")
    png, complaints = await process.communicate()
    assert png.startswith(b"\x89PNG") and png[-8:-4] == b"IEND" and complaints == b""


async def test_name_of_the_file_gives_the_format(jmafeed, connection, tmp_path):
    await fill(connection)
    await invoke(jmafeed, "plot", "count", "--interval", "1day", "--out", tmp_path / "a.PDF")
    assert (tmp_path / "a.PDF").read_bytes().startswith(b"%PDF")


async def test_chart_states_its_selection_zone_and_overlay(jmafeed, connection, tmp_path):
    await fill(connection)
    trench = tmp_path / "trench.geojson"
    trench.write_text('{"type": "LineString", "coordinates": [[137, 37], [138, 38]]}')
    flags = "--polygon", "136,36.5 139,37 137,39", "--maxdepth", 30, "--overlay", trench
    svg = (await invoke(jmafeed, "plot", "map", *flags, "--time-zone", "jst", *SVG)).out
    assert "N = 1  ·  depth ≤ 30 km  ·  within the polygon" in svg
    assert "2024-01-01 16:10" in svg and "M7.6" in svg and "trench" in svg
    assert "SYNTHETIC" not in svg


async def test_list_is_text_unless_a_picture_is_asked_for(jmafeed, connection):
    await fill(connection)
    first = (await invoke(jmafeed, "plot", "list")).out.splitlines()[1]
    expected = f"2024-01-01 00:00:00.0 35.000 139.000 10 3.0 - provisional {HOSTILE}"
    assert first.split() == expected.split()
    assert "137.270" in (await invoke(jmafeed, "plot", "list", *SVG)).out


async def test_nothing_to_draw_leaves_the_older_file(jmafeed, tmp_path):
    (older := tmp_path / "map.png").write_text("older")
    done = await invoke(jmafeed, "plot", "map", "--out", older)
    assert done.code == 1 and "the catalog is empty" in done.err and older.read_text() == "older"


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("pie", "choose from map, section"),
        ("count --azimuth 30", "count takes only --interval"),
        ("count --interval 7day", "choose from 15min"),
        ("intensity --minmagnitude 5", "takes no filter"),
        ("map --out map.jpg", "written as png, svg, pdf"),
        ("map --out nowhere/map.png", "no folder nowhere"),
        ("forecast --file a.xml --model etas", "among stored forecasts"),
        ("tests --area noto", "takes no filter"),
        ("map --depth-breaks 30,10", "rising order"),
        ("map --time-breaks 2024-01-01 --color-by depth", "colours by time"),
        ("section --line 136,37,138", "write 4 values"),
        ("section --line 37,136,38,137", "each as longitude,latitude"),
        ("section --line 136,37,137,38 --azimuth 10", "leaves no --azimuth"),
        ("station-count", "either --station CODE or a --file"),
        ("station-count --file a.csv --minmagnitude 3", "takes no filter"),
    ],
)
async def test_flag_that_would_do_nothing_is_a_usage_error(tmp_path, arguments, cause):
    done = await invoke(Jmafeed(tmp_path), "plot", *arguments.split())
    assert done.code == 2 and cause in done.err


def test_every_option_that_the_page_offers_is_a_flag():
    flags = {name.rstrip("_").replace("_", "-") for name in inspect.signature(plot).parameters}
    assert {option.name for kind in KINDS.values() for option in kind.options} <= flags


async def test_forecast_charts_are_drawn_from_files_with_no_database(tmp_path):
    alone = Jmafeed(tmp_path, f"postgresql:///none?host={tmp_path}")
    forecast, flat = forecast_of([3.0, 0.5], "steep"), forecast_of([1.0, 1.0], "flat")
    write_forecast(forecast, tmp_path / "a.xml")
    (tmp_path / "a.csv").write_text(table(((START + HOUR).isoformat(), 35.05, 139.05, 10, 4.0)))
    scores = evaluate(forecast, in_bins([3, 1]), flat, simulations=10).as_json()
    (tmp_path / "a.json").write_text(json.dumps(scores))

    files = "--file", tmp_path / "a.xml", "--catalog", tmp_path / "a.csv", *SVG
    svg = (await invoke(alone, "plot", "forecast", *files)).out
    assert "expected 3.5, observed 1" in svg and "Data: Japan Meteorological Agency" in svg
    # 1 - exp(-3.5), and 4.5 exp(-3.5).
    assert "δ₁ = 0.970, δ₂ = 0.136" in (await invoke(alone, "plot", "tests", *files)).out
    gain = await invoke(alone, "plot", "gain", "--file", tmp_path / "a.json", *SVG)
    assert "steep / flat" in gain.out and "not a JMA forecast" in gain.out


async def test_forecast_charts_are_drawn_from_the_live_experiment(jmafeed, database, connection):
    assert "no stored forecast yet" in (await invoke(jmafeed, "plot", "forecast", *SVG)).err
    experiment = Experiment(database, connection)
    await add_history(connection)
    await experiment.run()
    rows = [(START + hours * HOUR, 140.0, 35.6, 40, 4.5) for hours in (1, 2)]
    await add_list(connection, START, START + DAY, rows)
    await experiment.run(START + DAY + HOUR)

    newest = (await invoke(jmafeed, "plot", "forecast", *SVG)).out
    assert "ri10k  ·  kanto" in newest and "M ≥ 4  ·  2024-02-02 00:00" in newest
    tested = (await invoke(jmafeed, "plot", "tests", "--model", "uniform", *SVG)).out
    assert all(each in tested for each in ("uniform  ·", "·  2024-02-01 00:00", "observed 2"))
    assert "ri10k / uniform" in (await invoke(jmafeed, "plot", "gain", *SVG)).out
    missing = await invoke(jmafeed, "plot", "gain", "--region", "mainland", *SVG)
    assert "no scored round of mainland" in missing.err


async def test_what_is_drawn_from_the_demo_says_that_it_is_synthetic(jmafeed, connection):
    await load_demo(connection)
    for kind in ("count", "intensity"):
        assert "SYNTHETIC: " in (await invoke(jmafeed, "plot", kind, *SVG)).out
    assert "demo's synthetic data" in (await invoke(jmafeed, "stats", "--area", "noto")).out


async def test_station_counts_come_from_the_stored_intensities(jmafeed, connection):
    await fill(connection)
    command = "plot", "station-count", "--station", 2, *SVG
    svg = (await invoke(jmafeed, *command)).out
    assert "N = 2" in svg and "Data: Japan Meteorological Agency" in svg
    assert "N = 1" in (await invoke(jmafeed, *command, "--min-intensity", "5-")).out
    assert "felt at station '9'" in (await invoke(jmafeed, *command, "--station", 9)).err


async def test_station_counts_come_from_a_file_with_no_database(tmp_path):
    alone = Jmafeed(tmp_path, f"postgresql:///none?host={tmp_path}")
    (file := tmp_path / "kamata.csv").write_text("date,count\n2024-01-01,30\n2024-01-02,12\n")
    command = "plot", "station-count", "--file", file, *SVG
    svg = (await invoke(alone, *command, "--style", "line")).out
    assert "N = 42" in svg and "per day" in svg and "Data: kamata.csv" in svg
    later = "--style", "cumulative", "--starttime", "2024-01-02"
    assert "N = 12" in (await invoke(alone, *command, *later)).out
    assert "cannot be divided" in (await invoke(alone, *command, "--interval", "1hour")).err
