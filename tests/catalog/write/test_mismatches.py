"""A synthetic VXSE47 that departs from JMA's notice is kept, with a warning and a count."""

import itertools

import pytest
from prometheus_client import REGISTRY

from jmafeed.catalog.write.rebuild import rebuild
from jmafeed.synthetic import telegram
from jmafeed.telegram.parser import parse
from tests.support.catalog import add

ID = "20300101120010"
REALTIME = telegram("VXSE47", ID, serial=2, magnitude=5.0, stations=[("1", "Rock", "4", 4.4)])


@pytest.fixture
def counted():
    """How many mismatches of intensity, and of the earthquake, the test has added."""

    def now(check):
        return REGISTRY.get_sample_value("jmafeed_vxse47_mismatches_total", {"check": check})

    before = {check: now(check) for check in ("intensity", "earthquake")}
    return lambda: [now(check) - value for check, value in before.items()]


async def problems(connection):
    rows = await connection.fetch("SELECT type, problem FROM jmafeed.telegrams")
    return [tuple(row) for row in rows if row["problem"]]


def test_each_class_takes_the_values_of_jma_s_scale():
    edges = {
        "0": (-1.2, 0.4),
        "1": (0.5, 1.4),
        "2": (1.5, 2.4),
        "3": (2.5, 3.4),
        "4": (3.5, 4.4),
        "5-": (4.5, 4.9),
        "5+": (5.0, 5.4),
        "6-": (5.5, 5.9),
        "6+": (6.0, 6.4),
        "7": (6.5, 7.3),
    }
    for stated, (right, ks) in itertools.product(edges, edges.items()):
        stations = [(str(k), "Rock", stated, k) for k in ks]
        warnings = parse(telegram("VXSE47", ID, stations=stations)).warnings
        assert len(warnings) == (0 if stated == right else 2)


async def test_an_intensity_that_disagrees_with_k_is_kept_as_stated(connection, counted, caplog):
    stations = [("1", "A", "3", 5.2), ("2", "B", "不明", 2.0), ("3", "C", "2", None)]
    raw = telegram("VXSE47", ID, stations=stations)
    assert await add(connection, raw, raw) == ["accepted", "repeated"]
    warning = "Int 3 disagrees with K 5.2, which is class 5+"
    assert await problems(connection) == [("VXSE47", f"IntensityStation '1': {warning}")]
    assert warning in caplog.text
    assert counted() == [1, 0]
    stored = "SELECT intensity, k FROM jmafeed.realtime_intensities WHERE station_code = '1'"
    assert tuple(await connection.fetchrow(stored)) == ("3", 5.2)


@pytest.mark.parametrize("position", range(3))
async def test_another_earthquake_than_the_forecast_s_is_found_once_in_any_order(
    connection, counted, caplog, position
):
    telegrams = [telegram(type, ID, serial=2, magnitude=5.1) for type in ("VXSE44", "VXSE45")]
    telegrams.insert(position, REALTIME)
    assert await add(connection, *telegrams) == ["accepted"] * 3
    warning = "Earthquake differs from that of the forecast with this serial in magnitude"
    assert await problems(connection) == [("VXSE47", warning)]
    assert caplog.text.count(warning) == 1

    assert (await rebuild(connection)).telegrams_changed == 0
    assert await problems(connection) == [("VXSE47", warning)]
    assert counted() == [0, 1]

    await add(connection, telegram("VXSE45", ID, serial=2, magnitude=5.0, info_type="correction"))
    assert await problems(connection) == []


async def test_only_a_live_forecast_with_the_same_serial_is_compared(connection, counted):
    await add(
        connection,
        telegram("VXSE45", ID, serial=1, magnitude=6),
        telegram("VXSE43", ID, serial=2, magnitude=6),
        telegram("VXSE45", ID, serial=2, magnitude=6, status="drill"),
        REALTIME,
        telegram("VXSE44", ID, serial=2, info_type="cancellation"),
        telegram("VXSE45", ID, serial=2, magnitude=5.0),
        telegram("VXSE47", ID, serial=2, info_type="cancellation"),
    )
    assert (await problems(connection), counted()) == ([], [0, 0])
