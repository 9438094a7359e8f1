from datetime import UTC, datetime, timedelta

import numpy as np
import pytest

from jmafeed.catalog.log import last_seq
from jmafeed.catalog.query.hypocentres import load_forecast_catalog
from jmafeed.domain.hypocentres import COLUMNS
from jmafeed.domain.selection import Selection
from jmafeed.experiment.live_catalog import LEAST_MAGNITUDE
from jmafeed.experiment.store.frozen import load_forecast
from tests.support.cascades import simulated_catalog
from tests.support.catalog import add, add_bulletin, table
from tests.support.experiment import HOUR, MINUTE, add_list, report
from tests.support.forecasts import DAY, START, kanto_rows

SECOND = timedelta(seconds=1)
SHOCK = START + HOUR
UPDATES = "kind = 'update'"


@pytest.fixture
async def calm(experiment):
    """Just after the origin time, with no rounds to slow the test."""
    experiment.configure(classes=[])
    await experiment.run(SHOCK + 5 * SECOND)
    return experiment


async def test_a_large_earthquake_raises_the_next_24_hours_until_it_is_cancelled(calm):
    calm.configure(classes=[], update_model="etas")
    clustered = simulated_catalog(START, -200, -2)
    columns = [getattr(clustered, name).tolist() for name in COLUMNS]
    rows = [
        (datetime.fromtimestamp(time_s, UTC), east, north, abs(depth_km), magnitude)
        for time_s, north, east, depth_km, magnitude in zip(*columns, strict=True)
    ]
    await add_list(calm.connection, START - 200 * DAY, START - 2 * DAY, rows)
    await add(calm.connection, report(SHOCK, "VXSE45"))
    created = "SELECT seq FROM events WHERE type = 'earthquake.created'"
    trigger = await calm.connection.fetchval(created)
    await calm.run()
    await add(calm.connection, report(SHOCK, "VXSE45", info_type="cancellation"))
    await calm.run(SHOCK + MINUTE)

    raised, withdrawn = await calm.forecasts()
    assert (raised["kind"], raised["round"], raised["retrospective"]) == ("update", None, False)
    assert (raised["starts_at"], raised["trigger_seq"]) == (SHOCK + 6 * SECOND, trigger)
    assert raised["ends_at"] - raised["starts_at"] == DAY
    assert raised["expected"] > 1.5 * withdrawn["expected"]
    assert not any(name.endswith("_map") for name in raised["parameters"])
    rates = [await load_forecast(calm.connection, row["id"]) for row in (raised, withdrawn)]
    most = (rates[0].rates.by_cell() - rates[1].rates.by_cell()).argmax()
    place = rates[0].region.latitude[most], rates[0].region.longitude[most]
    assert place == pytest.approx((35.5, 139.9), abs=0.1)


async def test_a_burst_of_revisions_makes_one_update(calm):
    await add(calm.connection, report(SHOCK, "VXSE45", magnitude=5.0))
    await calm.run_patiently()
    await calm.run_patiently(calm.now + SECOND)
    assert len(await calm.forecasts(UPDATES)) == 1

    for serial in range(2, 27):
        await add(
            calm.connection, report(SHOCK, "VXSE45", serial=serial, magnitude=5 + serial / 10)
        )
        await calm.run_patiently(calm.now + SECOND)
    last_revision = await last_seq(calm.connection)
    await calm.run_patiently(calm.now + 10 * SECOND)
    await calm.run_patiently(calm.now + HOUR)
    _, second = await calm.forecasts(UPDATES)
    assert second["catalog_seq"] >= last_revision

    await add(calm.connection, report(SHOCK, magnitude=7.6))
    await calm.run()
    assert len(await calm.forecasts(UPDATES)) == 2


async def test_only_a_recent_large_live_located_earthquake_nearby_triggers_an_update(calm):
    passed_over = [
        {"status": "drill"},
        {"status": "test"},
        {"type": "VXSE45", "placeholder": True},
        {"latitude": None},
        {"magnitude": None},
        {"magnitude": 4.9},
        {"latitude": 26.0, "longitude": 128.0},
        {"depth_km": 400},
    ]
    reports = [report(SHOCK - (n + 1) * HOUR, **each) for n, each in enumerate(passed_over)]
    await add(calm.connection, *reports, report(SHOCK - 25 * HOUR))
    await calm.run()
    assert not await calm.forecasts()
    known = (await calm.context.catalog.current(calm.connection)).earthquakes
    assert known.magnitude[known.time_s > (START - DAY).timestamp()].tolist() == [6.5, 6.5, 4.9]

    await add(calm.connection, report(SHOCK, magnitude=5.0))
    await calm.run()
    assert len(await calm.forecasts(UPDATES)) == 1


async def test_an_earthquake_known_only_to_exceed_m8_counts_as_m8(calm):
    great = ' description="Ｍ８を超える巨大地震">NaN</jmx_eb:Magnitude>'.encode()
    await add(
        calm.connection, report(SHOCK, magnitude=None).replace(b">NaN</jmx_eb:Magnitude>", great)
    )
    await calm.run()
    assert len(await calm.forecasts(UPDATES)) == 1
    assert (await calm.context.catalog.current(calm.connection)).earthquakes.magnitude[-1] == 8

    await add(calm.connection, report(SHOCK, "VXSE61", magnitude=8.8))
    known = (await calm.context.catalog.current(calm.connection)).earthquakes
    assert known.magnitude[known.magnitude >= 8].tolist() == [8.8]


async def test_the_update_is_for_the_first_region_that_the_catalog_covers(empty):
    rows = [
        (t.isoformat(), n, e, *rest) for t, e, n, *rest in kanto_rows(START - 90 * DAY, 80, 500)
    ]
    await add_bulletin(
        empty.connection, table(*rows), covers_area="34,38,138,142", covers_max_depth_km=100
    )
    empty.configure(regions=["mainland", "kanto"], classes=[])
    await add(empty.connection, report(SHOCK))
    await empty.run(SHOCK + MINUTE)
    assert [row["region"] for row in await empty.forecasts()] == ["kanto"]


async def test_a_new_model_is_fitted_before_an_update_needs_it(calm):
    calm.configure(classes=[], update_model="ri30k")
    await calm.run(SHOCK + MINUTE)
    assert await calm.connection.fetchval("SELECT count(*) FROM fits WHERE model = 'ri30k'") == 1


async def test_an_update_does_not_wait_for_the_fit_of_a_new_region(calm):
    calm.configure(classes=[], regions=["kanto3d", "kanto"])
    await add(calm.connection, report(SHOCK))
    await calm.run()
    assert [row["region"] for row in await calm.forecasts(UPDATES)] == ["kanto"]


async def test_the_catalog_in_memory_follows_every_kind_of_change(calm):
    connection, yesterday = calm.connection, START - DAY

    async def check():
        kept = (await calm.context.catalog.current(connection)).earthquakes
        read = await load_forecast_catalog(connection, Selection(minmagnitude=LEAST_MAGNITUDE))
        assert kept.coverage == read.coverage
        for name in COLUMNS:
            np.testing.assert_array_equal(getattr(kept, name), getattr(read, name))

    for change in (
        report(SHOCK, "VXSE45"),
        report(SHOCK + SECOND),
        report(SHOCK + SECOND, "VXSE61", origin_time=SHOCK - 5 * HOUR, magnitude=1.5),
        report(SHOCK, "VXSE45", info_type="cancellation"),
        report(yesterday),
        report(START - 50 * DAY),
    ):
        await add(connection, change)
        await check()
    await add(connection, *(report(START - (200 + n) * DAY) for n in range(25)))
    await check()
    for seed in (1, 2):
        await add_list(connection, START - 9 * DAY, START, kanto_rows(START - 9 * DAY, 9, 50, seed))
        await check()
