import asyncpg
import numpy as np
import pytest

from jmafeed.catalog.log import last_seq, read_events
from jmafeed.experiment.store.forecasts import StoredForecastError
from jmafeed.experiment.store.frozen import load_forecast
from jmafeed.experiment.store.queue import job_problems
from jmafeed.forecast.grid.japan import region_named
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models.registry import make_forecast
from tests.support.catalog import add
from tests.support.experiment import HOUR, MINUTE, add_history, add_list, install_model, report
from tests.support.forecasts import DAY, START, catalog_of, covering, kanto_rows

THE_ROUND = "model = 'ri10k' AND kind = 'round' AND starts_at = $1", START


async def test_a_round_is_frozen_just_before_it_starts_from_the_catalog_as_known_then(empty):
    rows = await add_history(empty.connection)
    await empty.run(START - HOUR)
    assert not await empty.forecasts(*THE_ROUND)

    seq = await last_seq(empty.connection)
    await empty.run(START - 5 * MINUTE)
    (row,) = await empty.forecasts(*THE_ROUND)
    assert (row["retrospective"], row["issued_at"]) == (False, START - 5 * MINUTE)
    assert (row["class"], row["round"], row["ends_at"]) == ("1day", 5206, START + DAY)
    assert row["approximate_region"]
    assert row["parameters"]["b_value"] == 0.9
    assert seq <= row["catalog_seq"] < await last_seq(empty.connection)

    events = await read_events(empty.connection, seq)
    (event,) = [e for e in events if (e.type, e.subject) == ("forecast.issued", str(row["id"]))]
    assert (event.data["sha256"], event.data["class"]) == (row["sha256"], "1day")

    round = Round.of(region_named("kanto"), "1day", START)
    direct = make_forecast("ri10k", catalog_of(rows, covering(-102, -2)), round)
    stored = await load_forecast(empty.connection, row["id"])
    np.testing.assert_allclose(stored.rates.table(), direct.rates.table(), rtol=5e-7)
    assert stored.expected == row["expected"]


async def test_changing_the_catalog_after_a_rounds_start_cannot_change_its_forecast(experiment):
    connection = experiment.connection
    await experiment.run()
    (before,) = await experiment.forecasts(*THE_ROUND)
    rates = (await load_forecast(connection, before["id"])).rates.table()

    experiment.now = START + HOUR
    rewritten = kanto_rows(START - 102 * DAY, 102, 2000, seed=1)
    await add_list(connection, START - 102 * DAY, START, rewritten)
    await add(connection, report(START + MINUTE))
    await experiment.run()
    await experiment.run(START + DAY - MINUTE)

    assert await experiment.forecasts(*THE_ROUND) == [before]
    assert ((await load_forecast(connection, before["id"])).rates.table() == rates).all()
    (following,) = await experiment.forecasts(THE_ROUND[0], START + DAY)
    assert following["expected"] > 2 * before["expected"]
    for change in ("UPDATE forecasts SET retrospective = false", "DELETE FROM forecasts"):
        with pytest.raises(asyncpg.RaiseError, match="frozen"):
            await connection.execute(change)


async def test_rates_that_were_tampered_with_are_refused(experiment):
    await experiment.run()
    (row,) = await experiment.forecasts(*THE_ROUND)
    await experiment.connection.execute(
        """UPDATE blobs SET deflated = (SELECT b.deflated FROM blobs b JOIN forecasts f
                                        ON f.rates = b.sha256 WHERE f.model = 'uniform' LIMIT 1)
           WHERE sha256 = (SELECT rates FROM forecasts WHERE id = $1)""",
        row["id"],
    )
    with pytest.raises(StoredForecastError, match="no longer matches its hash"):
        await load_forecast(experiment.connection, row["id"])


async def test_rounds_missed_while_no_worker_ran_are_made_up_as_retrospective(experiment):
    await experiment.run()
    await experiment.run(START + 2 * DAY + HOUR)
    marks = {
        r["starts_at"]: r["retrospective"] for r in await experiment.forecasts("model='ri10k'")
    }
    assert marks == {START - DAY: True, START: False, START + DAY: True, START + 2 * DAY: True}


async def test_a_late_round_learns_nothing_from_after_its_start(empty):
    early = await add_history(empty.connection, end=START)
    await add_list(empty.connection, START, START + DAY, kanto_rows(START, 0.4, 500))
    await empty.run(START + DAY / 2)
    (row,) = await empty.forecasts(*THE_ROUND)
    per_day = sum(magnitude >= 2.5 for *_, magnitude in early) / 100
    assert row["expected"] == pytest.approx(per_day * 10 ** (-0.9 * 1.5))
    assert row["fitted_until"] <= START


async def test_an_empty_catalog_says_what_to_import_and_an_import_ends_the_wait(empty, caplog):
    await add(empty.connection, report(START - HOUR))
    await empty.run()
    assert not await empty.forecasts()
    assert caplog.text.count("jmafeed import FILE") == 1
    assert {kind for kind, *_ in await job_problems(empty.connection)} == {"fit", "round", "update"}

    await add_history(empty.connection)
    await empty.run()
    assert [row["kind"] for row in await empty.forecasts()] == ["update", *["round"] * 4]
    assert not await job_problems(empty.connection)


async def test_a_late_round_waits_for_the_last_of_several_imports(empty):
    await empty.run(START + HOUR)
    await add_history(empty.connection, end=START - 200 * DAY)
    await empty.run_patiently()
    async with empty.database.connection() as importing, importing.transaction():
        await add_history(importing, seed=1)
        await empty.run_patiently(empty.now + MINUTE)
    last_import = await last_seq(empty.connection)
    await empty.run_patiently(empty.now + MINUTE)
    assert not await empty.forecasts()
    await empty.run_patiently(empty.now + MINUTE)
    (row,) = await empty.forecasts(*THE_ROUND)
    assert row["catalog_seq"] >= last_import


async def test_parameters_are_fitted_again_only_when_the_catalog_has_grown(experiment):
    experiment.configure(models=["ri10k-fitb"])
    await experiment.run(START - HOUR)
    await experiment.run(START - MINUTE)
    await add_history(experiment.connection, end=START - 200 * DAY, seed=1)
    await experiment.run(START + DAY - HOUR)
    await experiment.run(START + DAY - MINUTE)
    first, second, third = (row["parameters"]["b_value"] for row in await experiment.forecasts())
    assert first == second != third


async def test_a_model_that_fails_is_tried_again_and_holds_up_no_other(
    experiment, tmp_path, monkeypatch
):
    source = f"""
from jmafeed.forecast.models.ri import Uniform
class Model(Uniform):
    def forecast(self, *given):
        open({str(tmp_path / "table")!r}).close()
        return super().forecast(*given)
"""
    install_model(tmp_path, "brittle", source)
    monkeypatch.syspath_prepend(tmp_path)
    experiment.configure(models=["brittle", "ri10k"])
    assert await experiment.worker.run_once() == 2
    assert {row["model"] for row in await experiment.forecasts()} == {"ri10k"}
    assert all("FileNotFoundError" in why for *_, why in await job_problems(experiment.connection))

    (tmp_path / "table").touch()
    await experiment.run(START + MINUTE)
    marks = [row["retrospective"] for row in await experiment.forecasts("model = 'brittle'")]
    assert marks == [True, True]


async def test_the_worker_runs_a_class_from_the_working_directory(experiment, rate_model):
    experiment.configure(models=["uniform", rate_model])
    await experiment.run()
    uniform, own = await experiment.forecasts("starts_at = $1", START)
    assert (own["model"], own["expected"]) == (rate_model, pytest.approx(uniform["expected"]))
