import pytest

from jmafeed.experiment.store.frozen import load_forecast
from jmafeed.forecast.errors import ForecastError
from tests.support.experiment import HOUR, add_list
from tests.support.forecasts import DAY, START
from tests.support.renewal import sources_file


async def test_each_model_is_issued_and_scored_with_and_without_the_sources(experiment, tmp_path):
    experiment.configure(renewal=sources_file(tmp_path), models=["uniform"])
    await experiment.run()
    rows = {row["model"]: row for row in await experiment.forecasts("starts_at = $1", START)}
    assert rows.keys() == {"uniform", "uniform+renewal"}
    assert rows["uniform+renewal"]["parameters"]["renewal"][0]["mean_years"] == 10
    assert "renewal" not in rows["uniform"]["parameters"]
    plain, renewed = [
        (await load_forecast(experiment.connection, rows[name]["id"])).rates.table()
        for name in sorted(rows)
    ]
    assert renewed[renewed != plain].sum() == pytest.approx(1 / 3652.5)

    await add_list(experiment.connection, START, START + DAY, [(START + HOUR, 139.1, 35.1, 9, 8.0)])
    experiment.configure(models=["uniform"])
    await experiment.run(START + DAY + HOUR)
    assert (await experiment.scores("uniform+renewal"))[-1]["information_gain"] > 3
    following = await experiment.forecasts("starts_at = $1", START + DAY)
    assert [row["model"] for row in following] == ["uniform"]


async def test_the_sources_are_stored_once_for_all_their_rounds(experiment, tmp_path):
    experiment.configure(renewal=sources_file(tmp_path), models=["uniform"])
    await experiment.run()
    renewed = "model = 'uniform+renewal'"
    assert len(await experiment.forecasts(renewed)) == 2
    assert await experiment.connection.fetchval(f"SELECT count(*) FROM fits WHERE {renewed}") == 1


def test_a_faulty_file_stops_the_worker_from_starting(empty, tmp_path):
    with pytest.raises(ForecastError, match="max_magnitude is required"):
        empty.configure(renewal=sources_file(tmp_path, {"max_magnitude": None}))
