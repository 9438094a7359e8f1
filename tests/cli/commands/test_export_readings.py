"""`export --what`, on synthetic telegrams and stations."""

import csv
import io
import json

import pytest

from jmafeed.catalog.write.links import set_rule
from jmafeed.catalog.write.stations import store_stations
from jmafeed.domain.rows import Network
from jmafeed.synthetic import telegram
from tests.support.catalog import add
from tests.support.invoking import invoke

FIRST, SECOND = "20300101120010", "20300101123010"
POSITIONS = [("1", "One", 35.1, 139.1), ("8", "二", 35.2, 139.2)]
POSITIONS += [("6", "Twin", 36.0, 140.0), ("7", "Twin", 37.0, 141.0)]


@pytest.fixture(autouse=True)
async def _filled(connection):
    stations = [("1", "=Renamed", "5+"), ("2", "二＊", "4"), ("3", "Twin", "3")]
    await add(
        connection,
        telegram("VXSE53", SECOND, magnitude=6, stations=stations),
        telegram("VXSE47", SECOND, stations=[("1", "Rock", "4", 4.2)]),
        telegram("VXSE53", FIRST, magnitude=3, stations=[("1", "One", "1")]),
    )
    await store_stations(connection, Network.INTENSITY, POSITIONS)


async def export(jmafeed, what, format, *flags):
    return await invoke(jmafeed, "export", "--what", what, "--format", format, *flags)


def cells(done, *names):
    return [tuple(row[name] for name in names) for row in csv.DictReader(io.StringIO(done.out))]


async def test_stations_are_placed_by_code_then_by_a_name_that_is_theirs_alone(jmafeed):
    done = await export(jmafeed, "intensities", "csv")
    assert cells(done, "jma_event_id", "station_name", "intensity", "latitude", "longitude") == [
        (FIRST, "One", "1", "35.1", "139.1"),
        (SECOND, "'=Renamed", "5+", "35.1", "139.1"),
        (SECOND, "二＊", "4", "35.2", "139.2"),
        (SECOND, "Twin", "3", "", ""),
    ]
    assert done.err.startswith("exported 4 readings; 1 have no position")


async def test_the_filters_choose_the_earthquakes(jmafeed):
    done = await export(jmafeed, "realtime-intensities", "geojson", "--minmagnitude", 5)
    (feature,) = json.loads(done.out)["features"]
    assert feature["geometry"] == {"type": "Point", "coordinates": [139.1, 35.1]}
    stated = [feature["properties"][name] for name in ("k", "cancelled", "borrowed_position")]
    assert stated == [4.2, False, True]
    done = await export(jmafeed, "realtime-intensities", "geojson", "--maxmagnitude", 5)
    assert json.loads(done.out)["features"] == []
    assert done.err == "exported 0 readings; the selected earthquakes have none"
    done = await export(jmafeed, "intensities", "csv", "--minmagnitude", 9)
    assert done.err == "exported 0 readings; no earthquake matches the filters"


async def test_as_of_finds_the_readings_of_an_earthquake_merged_since(jmafeed, connection):
    before = await connection.fetchval("SELECT clock_timestamp()")
    await set_rule(connection, FIRST, SECOND, "force")
    done = await export(jmafeed, "intensities", "csv", "--as-of", before, "--maxmagnitude", 4)
    assert (FIRST, "1") in cells(done, "jma_event_id", "intensity")
    assert "the readings are today's" in done.err


async def test_a_format_for_earthquakes_alone_is_a_usage_error(jmafeed):
    done = await export(jmafeed, "intensities", "quakeml")
    assert done.code != 0 and done.out == ""
    assert "csv or geojson" in done.err
