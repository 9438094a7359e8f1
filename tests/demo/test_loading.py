from datetime import UTC, datetime

import pytest

from jmafeed.catalog.query.intensities import load_shaking
from jmafeed.demo.loading import load_demo
from jmafeed.domain.rows import Network


# The second is twelve minutes past midnight in Japan, so the scenario straddles the bulletin's end.
@pytest.mark.parametrize("hour, minute", [(3, 0), (15, 12)])
async def test_the_whole_scenario_loads_and_is_labelled_synthetic(database, hour, minute):
    now = datetime(2025, 3, 1, hour, minute, tzinfo=UTC)
    async with database.writer() as connection:
        await load_demo(connection, lambda: now)
        telegrams = await connection.fetch("SELECT * FROM jmafeed.telegrams")
        earthquakes = await connection.fetch("SELECT * FROM jmafeed.earthquakes")
        mechanisms = await connection.fetch("SELECT * FROM jmafeed.mechanisms")
        shakings = [await load_shaking(connection, network, None) for network in Network]

    assert {(row["outcome"], row["problem"]) for row in telegrams} == {("accepted", None)}
    assert all(b"SYNTHETIC" in row["xml"] and row["issued_at"] <= now for row in telegrams)
    assert all(row["region_name"].startswith("SYNTHETIC") for row in earthquakes)
    reported = [row for row in earthquakes if row["jma_event_id"]]
    assert {row["quality"] for row in reported} == {"early", "rapid", "reviewed", "provisional"}
    assert max(row["magnitude"] or 0 for row in reported) == 6.8  # and not the drill's 8.4
    assert [row["location_note"] for row in reported if not row["latitude"]] == ["placeholder"]
    (main_shock,) = (row for row in reported if row["magnitude"] == 6.8)
    assert [row["earthquake_id"] for row in mechanisms] == [main_shock["id"]]
    assert {row["agency"] for row in earthquakes} == {"JMA"}
    for shaking in shakings:
        assert shaking.readings and all(each.latitude for each in shaking.readings)
