import math
from datetime import timedelta

import pytest

from jmafeed.catalog.log import read_events
from tests.support.catalog import add
from tests.support.experiment import HOUR, MINUTE, add_list, report
from tests.support.forecasts import DAY, START

SHOCK = START + HOUR
NOW = SHOCK + 2 * MINUTE


@pytest.fixture
async def shaken(experiment):
    """Two minutes after an M6.5, with its first outlook issued."""
    experiment.configure(classes=[])
    await add(experiment.connection, report(SHOCK))
    await experiment.run(NOW)
    return experiment


async def rows(experiment, where="days = 1 AND min_magnitude = 5"):
    query = f"SELECT * FROM jmafeed.outlooks WHERE {where} ORDER BY id, days, min_magnitude"
    return await experiment.connection.fetch(query)


async def test_a_significant_earthquake_gets_an_outlook_and_an_event(shaken):
    stored = await rows(shaken, "true")
    asked = [(days, magnitude) for days in (1, 7, 30) for magnitude in (4, 5, 6, 7)]
    assert [(row["days"], row["min_magnitude"]) for row in stored] == asked
    first = stored[1]
    assert (first["latitude"], first["longitude"], first["radius_km"]) == (35.5, 139.9, 55)
    assert (first["starts_at"], first["ends_at"], first["observed"]) == (NOW, NOW + DAY, None)
    assert first["times_normal"] > 10
    (event,) = [x for x in await read_events(shaken.connection, 0) if x.type == "outlook.issued"]
    assert event.data["earthquake_id"] == first["earthquake_id"]
    assert [x["probability"] for x in event.data["chances"]] == [x["probability"] for x in stored]


async def test_it_is_renewed_ever_more_slowly_until_the_sequence_is_over(shaken):
    for minutes in (16, 17, 33, 34, 67, 68):
        await shaken.run(SHOCK + minutes * MINUTE)
    issued = await rows(shaken)
    assert [(row["issued_at"] - SHOCK) / MINUTE for row in issued] == [2, 17, 34, 68]
    assert [row["latest"] for row in issued] == [False, False, False, True]
    assert issued[-1]["probability"] < issued[0]["probability"]
    await shaken.run(SHOCK + 200 * DAY)
    await shaken.run(SHOCK + 210 * DAY)
    assert len(await rows(shaken)) == 5


async def test_a_swarm_renews_one_series_a_bounded_number_of_times(shaken):
    for step in range(1, 10):
        time = NOW + step * timedelta(seconds=70)
        await add(shaken.connection, report(time, magnitude=5.5, latitude=35.5 + step / 100))
        await shaken.run(time + MINUTE)
    assert len(await rows(shaken)) == 6
    await shaken.run(NOW + 20 * MINUTE)
    assert [row["earthquake_magnitude"] for row in await rows(shaken)] == [6.5] * 7


async def test_a_larger_earthquake_takes_over_and_a_distant_one_has_its_own(shaken):
    await add(shaken.connection, report(NOW + 3 * MINUTE, magnitude=7.2))
    await add(shaken.connection, report(NOW + 6 * MINUTE, magnitude=5.2, latitude=36.9))
    await shaken.run(NOW + 8 * MINUTE)
    await shaken.run(NOW + HOUR)
    assert sorted(row["earthquake_magnitude"] for row in await rows(shaken)) == [
        *(5.2, 5.2, 6.5, 7.2, 7.2)
    ]


async def test_a_cancelled_earthquake_has_no_more_outlooks(experiment):
    experiment.configure(classes=[])
    await add(experiment.connection, report(SHOCK, "VXSE45"))
    await experiment.run(NOW)
    await add(experiment.connection, report(SHOCK, "VXSE45", info_type="cancellation"))
    await experiment.run(NOW + HOUR)
    assert len(await rows(experiment)) == 1


async def test_an_ended_window_is_scored_and_scored_again_by_the_bulletin(shaken):
    first = "id = 1 AND min_magnitude = 4"
    await shaken.run(NOW + DAY)
    day, week, _ = await rows(shaken, first)
    assert (day["observed"], day["provisional"], week["log_score"]) == (0, True, None)
    assert day["log_score"] == pytest.approx(math.log(1 - day["probability"]))

    listed = [
        (SHOCK, 139.9, 35.5, 10, 6.5),
        *((SHOCK + hours * HOUR, 139.9, 35.6, 10, 4.0) for hours in (1, 2, 3, 30)),
        (SHOCK + 4 * HOUR, 139.9, 35.6, 10, 3.9),
        (SHOCK + 5 * HOUR, 139.9, 36.1, 10, 4.5),
    ]
    await add_list(shaken.connection, START, START + 2 * DAY, listed)
    await shaken.run(NOW + 3 * DAY)
    day, week, _ = await rows(shaken, first)
    assert (day["observed"], day["provisional"], day["in_range"]) == (3, False, True)
    await shaken.run(NOW + 7 * DAY)
    assert [row["observed"] for row in await rows(shaken, first)] == [3, 4, None]
