import math
from dataclasses import replace

import pytest
from prometheus_client import REGISTRY

from jmafeed.catalog.log import advance_cursor, last_seq, read_events
from jmafeed.database.schema import MIGRATIONS
from jmafeed.experiment import metrics
from jmafeed.experiment.store.frozen import load_forecast
from jmafeed.experiment.submission import submit
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.grid.gridded import Dense
from tests.support.catalog import add, add_bulletin, table
from tests.support.experiment import HOUR, MINUTE, add_list, report
from tests.support.forecasts import DAY, START, forecast_of


def final_record(time, magnitude):
    """A synthetic 96-byte record at 35°30′N, 139°54′E and 10 km."""
    jst = f"{time + 9 * HOUR:%Y%m%d%H%M%S}00"
    place = " 010 353000 010 1395400 010 1000 10"
    return f"J{jst}{place}{magnitude * 10:02.0f}V   571   3 99SYNTHETIC".ljust(92) + " 20K\n"


async def enter(experiment, forecast):
    settings, clock = experiment.context.settings, experiment.context.clock
    return await submit(experiment.connection, settings, forecast, clock)


async def test_a_round_is_scored_as_it_runs_and_again_for_each_better_list(experiment):
    connection, shock = experiment.connection, START + 5 * HOUR
    await experiment.run()
    assert not await experiment.scores()
    (forecast,) = await experiment.forecasts("model = 'ri10k' AND starts_at = $1", START)

    await add(connection, report(shock, magnitude=4.4))
    await experiment.run(START + 6 * HOUR)
    (running,) = await experiment.scores()
    assert (running["observed"], running["elapsed_share"]) == (1, 0.25)
    assert running["expected"] == pytest.approx(forecast["expected"] / 4)
    assert running["tests"]["N"]["delta1"] == pytest.approx(1 - math.exp(-running["expected"]))
    (uniform,) = await experiment.scores("uniform")
    assert running["against_id"] == uniform["forecast_id"]
    gain = running["log_likelihood"] - uniform["log_likelihood"]
    assert running["information_gain"] == pytest.approx(gain)

    await experiment.run(START + DAY)
    listed = [(shock, 139.9, 35.5, 10, 4.5), (shock + HOUR, 141.2, 35.1, 30, 4.0)]
    await add_list(connection, START, START + DAY, listed)
    await experiment.run(START + 3 * DAY)
    whole = {"covers_from": START, "covers_to": START + DAY, "covers_uncut": True}
    await add_bulletin(connection, final_record(shock, 4.3), "h2024", **whole)
    await experiment.run()

    shown = "observed", "elapsed_share", "catalog_quality", "provisional", "latest"
    scores = await experiment.scores()
    assert [tuple(row[name] for name in shown) for row in scores] == [
        (1, 0.25, "rapid", True, False),
        (1, 1, "rapid", True, False),
        (2, 1, "provisional", False, False),
        (1, 1, "final", False, True),
    ]
    events = [e for e in await read_events(connection, 0) if e.type == "evaluation.completed"]
    announced = [e.data["id"] for e in events if e.subject == str(forecast["id"])]
    assert announced == [row["id"] for row in scores]


async def test_only_a_change_to_what_was_observed_makes_another_evaluation(experiment):
    await experiment.run()
    await add(experiment.connection, report(START + HOUR, magnitude=4.4))
    await experiment.run(START + 2 * HOUR)
    small, far = report(START + 2 * HOUR, magnitude=3.9), report(START + 3 * HOUR, latitude=43.0)
    await add(experiment.connection, small, far)
    await experiment.run(START + 4 * HOUR)
    await add(experiment.connection, report(START + HOUR, info_type="cancellation"))
    await experiment.run(START + 5 * HOUR)
    assert [row["observed"] for row in await experiment.scores()] == [1, 0]


async def test_an_update_is_scored_only_once_it_has_ended(experiment):
    experiment.configure(classes=[])
    await add(experiment.connection, report(START))
    await experiment.run(START + MINUTE)
    (update,) = await experiment.forecasts()
    await add(experiment.connection, report(START + HOUR, magnitude=4.2))
    await experiment.run(START + 2 * HOUR)
    await experiment.run(update["ends_at"])
    scores = await experiment.scores(start=update["starts_at"], kind="update")
    assert [(row["observed"], row["elapsed_share"]) for row in scores] == [(1, 1)]


async def test_a_submission_is_kept_as_given_and_scored_beside_the_models(experiment):
    await experiment.run()
    (ours,) = await experiment.forecasts("model = 'uniform' AND starts_at = $1", START)
    uniform = await load_forecast(experiment.connection, ours["id"])
    round = replace(uniform.round, region=replace(uniform.region, name="custom", approximate=False))
    theirs = replace(uniform, round=round, rates=Dense(uniform.rates.table() * math.pi))
    id = await enter(experiment, theirs)
    assert (
        (await load_forecast(experiment.connection, id)).rates.values == theirs.rates.values
    ).all()

    experiment.now = START + MINUTE
    assert await enter(experiment, theirs) == id
    with pytest.raises(ForecastError, match=f"already has forecast {id} .* frozen"):
        await enter(experiment, theirs.scaled(2))
    await enter(experiment, replace(theirs, model="late"))
    rows = await experiment.forecasts("kind = 'submission'")
    assert [(row["region"], row["round"], row["retrospective"]) for row in rows] == [
        ("kanto", 5206, False),
        ("kanto", 5206, True),
    ]

    await add(experiment.connection, report(START + HOUR, magnitude=4.4))
    await experiment.run(START + DAY)
    (score,) = await experiment.scores("uniform", kind="submission")
    assert score["against_id"] == ours["id"]
    gain = math.log(math.pi) - (math.pi - 1) * ours["expected"]
    assert score["information_gain"] == pytest.approx(gain)


async def test_a_submission_with_its_own_cells_and_a_zero_rate_gets_a_stated_result(empty):
    forecast = forecast_of([0.0, 1.0])
    impostor = replace(forecast.round, region=replace(forecast.region, name="kanto"))
    await enter(empty, replace(forecast, round=impostor))
    await add(empty.connection, report(START + HOUR, latitude=35.0, longitude=139.0, magnitude=4.0))
    await empty.run(START + DAY)
    (score,) = await empty.scores("synthetic", kind="submission")
    assert (score["region"], score["class"], score["against_id"]) == ("custom", None, None)
    assert (score["log_likelihood"], score["tests"]["L"]["passed"]) == (None, False)


async def test_metrics_count_each_step(experiment):
    experiment.configure(classes=["1day", "3year"])
    await add(experiment.connection, report(START - HOUR))
    await experiment.run()
    await metrics.refresh(experiment.connection, experiment.context.clock)
    value = REGISTRY.get_sample_value
    assert value("jmafeed_forecasts", {"kind": "round"}) == 4
    assert value("jmafeed_forecasts", {"kind": "update"}) == 1
    assert value("jmafeed_evaluations") == 2
    assert value("jmafeed_experiment_jobs", {"kind": "round", "state": "waiting"}) == 2
    issued_s = value("jmafeed_forecast_last_issued_timestamp_seconds", {"kind": "update"})
    assert issued_s == experiment.now.timestamp()


async def upgrade_after_missing_the_import(experiment):
    """As if 0.1.0's worker had passed over the import, and the upgrade's last step then ran."""
    connection = experiment.connection
    await advance_cursor(connection, "experiment", await last_seq(connection))
    await connection.execute(MIGRATIONS[4].read_text().rpartition("\n\n")[2])
    experiment.configure()


@pytest.mark.parametrize("upgraded", [False, True])
async def test_a_file_imported_again_in_another_time_zone_corrects_the_score(experiment, upgraded):
    # 03:00 on the round's day if read as UTC, but the evening before if read as JST.
    content = table((f"{START + 3 * HOUR:%Y-%m-%d %H:%M:%S}", 35.5, 139.9, 10, 6.1))
    await experiment.run()
    await add_bulletin(experiment.connection, content, covers_nothing=True)
    await experiment.run(START + DAY + HOUR)
    assert (await experiment.scores())[-1]["observed"] == 1

    await add_bulletin(experiment.connection, content, covers_nothing=True, time_zone="JST")
    if upgraded:
        await upgrade_after_missing_the_import(experiment)
    await experiment.run()
    assert (await experiment.scores())[-1]["observed"] == 0
    known = (await experiment.context.catalog.current(experiment.connection)).earthquakes
    assert known.time_s[known.magnitude == 6.1].tolist() == [(START - 6 * HOUR).timestamp()]
