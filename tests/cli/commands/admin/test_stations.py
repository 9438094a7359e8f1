import json

import pytest
from aiohttp import web
from aiohttp.test_utils import TestServer

from jmafeed.catalog.query.intensities import NoReadings, load_shaking
from jmafeed.catalog.write.stations import store_stations
from jmafeed.domain.rows import Network
from jmafeed.synthetic import telegram
from jmafeed.tables.stations import StationPosition, StationTableError, read_stations
from tests.support.catalog import add
from tests.support.dmdata import KEY
from tests.support.invoking import invoke
from tests.support.needs import shared

NORTH = StationPosition("0100001", "架空北", 43.17, 141.32)
EVENT = "20240101161022"


def reply(*items):
    """Synthetic, in the form of DMDATA's parameter service."""
    return {"status": "ok", "changeTime": "2026-03-12T12:00:00+09:00", "items": items}


def item(latitude, status, **others):
    position = {"latitude": latitude, "longitude": "141.32"}
    return {"code": NORTH.code, "name": NORTH.name, "status": status, **position, **others}


async def stored(connection):
    return list(map(tuple, await connection.fetch("SELECT * FROM jmafeed.stations ORDER BY 1")))


@pytest.mark.parametrize(
    "raw",
    [
        "code,name,latitude,longitude\n0100001,架空北,43.17,141.32\n".encode("utf-8-sig"),
        "観測点一覧\n経度\t緯度\t名称\tコード\n141.32\t43.17\t架空北\t100001\n".encode("cp932"),
        '[{"code": 100001, "name": "架空北", "lat": "43.17", "lon": 141.32}]'.encode("utf-16"),
        json.dumps(reply(item("43.17", "新規"), item("43.5", "廃止"))).encode(),
    ],
)
def test_table_is_read_as_people_save_it(raw):
    assert read_stations(raw, "synthetic").stations == [NORTH]


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ("code,name\n1,a", "no columns for the station's latitude"),
        ("code,lat,lon\n1,141.3,43.1", "line 2: latitude 141.3"),
        ("code,lat,lon\n1,43,141\n1,44,141", "line 3: station 0000001 has a second position"),
        ("code,lat,lon\n1,43,141\n2,4x,141", "line 3"),
        ('{"status": "error", "error": {"code": 401}}', "DMDATA's error reply"),
    ],
)
def test_bad_table_is_refused_with_its_cause(rows, cause):
    with pytest.raises(StationTableError, match=cause):
        read_stations(rows.encode(), "synthetic")


def test_published_table_is_read_whole():
    raw = shared("tables/stations.json").read_bytes()
    assert len(read_stations(raw, "stations.json").stations) == len(json.loads(raw))


async def test_import_moves_a_station_and_names_those_with_no_position(
    jmafeed, connection, tmp_path
):
    await store_stations(connection, Network.INTENSITY, [NORTH._replace(latitude=40)])
    path = tmp_path / "stations.csv"
    path.write_text("code,name,lat,lon\n0100001,架空北,43.17,141.32\n0100002,架空南,,\n")
    done = await invoke(jmafeed, "stations", path)
    assert done == (0, "1 intensity stations\n", "No position is given for: 0100002")
    assert await stored(connection) == [("intensity", *NORTH)]
    assert (await invoke(jmafeed, "stations")).code == 2


async def test_positions_come_from_dmdata_for_the_network_asked(jmafeed, connection):
    async def answer(request):
        if request.match_info["network"] == "earthquake":
            return web.json_response({"status": "error"}, status=402)
        return web.json_response(reply(item("43.17", "現")))

    service = web.Application()
    service.router.add_get("/v2/parameter/{network}/station", answer)
    async with TestServer(service, host="127.0.0.1") as server:
        env = {
            "JMAFEED_DMDATA__API_KEY": KEY,
            "JMAFEED_DMDATA__API_URL": f"{server.make_url('/v2')}",
        }
        refused = await invoke(jmafeed, "stations", "--dmdata", env=env)
        await invoke(jmafeed, "stations", "--dmdata", "--network", "realtime", env=env)
    assert refused.code == 1 and "no contract" in refused.err
    assert await stored(connection) == [("realtime", *NORTH)]


async def test_without_codes_a_name_with_two_positions_gets_neither(jmafeed, connection, tmp_path):
    rows = "name,lat,lon\n北＊,43,141\n北,43,141\n南*,33,131\n南,34,131\n西,,\n"
    (path := tmp_path / "synthetic.csv").write_text(rows)
    done = await invoke(jmafeed, "stations", path)
    assert done.out == "1 intensity stations, to be matched by name\n"
    assert "No position is given for: 南, 西" in done.err
    named = await connection.fetch("SELECT station_name, latitude FROM jmafeed.named_stations")
    assert dict(named) == {"北": 43}


async def test_station_is_placed_by_code_then_by_name_and_otherwise_listed(jmafeed, connection):
    rows = [(NORTH.code, "Renamed", "5+"), ("0100009", "架空北＊", "4"), ("0100008", "Lost", "3")]
    await add(connection, telegram("VXSE53", EVENT, stations=rows))
    await store_stations(connection, Network.INTENSITY, [NORTH])
    readings = (await load_shaking(connection, Network.INTENSITY, None)).readings
    assert {each.intensity: (each.latitude, each.borrowed_position) for each in readings} == {
        "5+": (43.17, False),
        "4": (43.17, True),
        "3": (None, False),
    }
    svg = (await invoke(jmafeed, "plot", "intensity", "--out", "-", "--format", "svg")).out
    assert "Intensity 3: Lost" in svg and "placed by name" in svg and "#ff9900" in svg


async def test_realtime_is_drawn_serial_by_serial_as_bedrock_values(jmafeed, connection):
    for serial, row in enumerate([("3", 3.1), ("5-", 4.7)], 1):
        stations = [(NORTH.code, "North", *row)]
        await add(connection, telegram("VXSE47", EVENT, serial=serial, stations=stations))
    await store_stations(connection, Network.INTENSITY, [NORTH])
    command = "plot", "realtime", "--eventid", EVENT, "--out", "-", "--format", "svg"
    svg = (await invoke(jmafeed, *command)).out
    assert all(words in svg for words in ("Serial 1,", "Serial 2,", "North 4.7", "bedrock"))
    assert "cancelled" not in svg.lower()
    assert "these do: 1, 2" in (await invoke(jmafeed, *command, "--serial", 3)).err

    await store_stations(connection, Network.REALTIME, [NORTH._replace(latitude=43.2)])
    own = (await load_shaking(connection, Network.REALTIME, EVENT)).readings[0]
    assert (own.latitude, own.borrowed_position) == (43.2, False)
    with pytest.raises(NoReadings, match="no VXSE53"):
        await load_shaking(connection, Network.INTENSITY, EVENT)


async def test_a_cancelled_realtime_series_is_drawn_as_cancelled(jmafeed, connection):
    await add(
        connection,
        telegram("VXSE45", EVENT),
        telegram("VXSE47", EVENT, stations=[(NORTH.code, "North", "3", 3.1)]),
        telegram("VXSE47", EVENT, info_type="cancellation"),
    )
    svg = (await invoke(jmafeed, "plot", "realtime", "--out", "-", "--format", "svg")).out
    assert "JMA cancelled this series" in svg
