from tests.support.catalog import table
from tests.support.commands import Jmafeed
from tests.support.experiment import Experiment, add_history
from tests.support.forecasts import DAY, START, kanto_rows
from tests.support.invoking import invoke

PLOT = "plot", "parameters", "--out", "-", "--format", "svg"


async def test_a_fit_to_files_is_drawn_in_depth_slices_with_no_database(tmp_path):
    alone = Jmafeed(tmp_path, f"postgresql:///none?host={tmp_path}")
    rows = sorted(kanto_rows(START - 100 * DAY, 100, 600, 0))
    lines = [(time.isoformat(), north, east, *rest) for time, east, north, *rest in rows]
    (tmp_path / "a.csv").write_text(table(*lines))
    asked = *PLOT, "--catalog", tmp_path / "a.csv"

    assert "which region" in (await invoke(alone, *asked)).err
    drawn = (await invoke(alone, *asked, "--region", "kanto3d")).out
    assert drawn.count("Depth 80–100 km") == 3
    assert all(name in drawn for name in ("Background", "Productivity", "Decay exponent"))


async def test_the_workers_fit_is_drawn(jmafeed, database, connection):
    assert "no stored forecast" in (await invoke(jmafeed, *PLOT)).err
    experiment = Experiment(database, connection, models=("uniform", "hist-etas"))
    await add_history(connection)
    await experiment.run()

    drawn = (await invoke(jmafeed, *PLOT)).out
    assert "earthquakes of M ≥ 2.5" in drawn and drawn.count("Depth 0–100 km") == 3
    flat = (await experiment.forecasts("model = 'uniform'"))[0]["id"]
    assert "only hist-etas" in (await invoke(jmafeed, *PLOT, "--forecast-id", flat)).err
