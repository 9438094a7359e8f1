import json
import re

import aiohttp
import pytest

from jmafeed.synthetic import telegram
from jmafeed.web.page.routes import STATIC
from tests.support.catalog import add, add_bulletin, table


async def get(url):
    async with aiohttp.request("GET", url) as response:
        is_json = response.content_type == "application/json"
        return response.status, await (response.json() if is_json else response.text())


def test_no_script_turns_text_into_markup_or_names_another_host():
    for path in STATIC.iterdir():
        text = path.read_text().replace('xmlns="http://www.w3.org/2000/svg"', "")
        assert not re.search(r"(inner|outer|Adjacent)HTML|https?://", text), path.name


@pytest.mark.parametrize(
    "path, status, cause",
    [
        ("earthquakes?minmagnitude=big", 400, "minmagnitude 'big'"),
        ("earthquake?eventid=%00", 400, "eventid"),
        ("earthquake?eventid=1'%20OR%20'1", 404, "no earthquake with this id"),
        ("earthquake", 404, "no earthquake with this id"),
        ("earthquake?eventid=1&serial=x", 400, "serial takes"),
        ("charts/map?overlay=faults.json", 400, "map takes no 'overlay'"),
        ("charts/intensity", 422, "no VXSE53 telegram lists stations"),
    ],
)
async def test_a_request_that_cannot_be_met_is_told_why(site, path, status, cause):
    answer = await get(f"{site}/page/{path}")
    assert answer[0] == status
    assert cause in answer[1]


async def test_an_id_that_was_merged_away_finds_its_earthquake(site, connection):
    await add_bulletin(connection, table(("2024-01-01T16:10:06+09:00", 35.02, 139.01, 12, 4.1)))
    [line] = (await get(f"{site}/page/earthquakes"))[1]["earthquakes"]
    await add(connection, telegram("VXSE53", "20240101161010", stations=[("9900001", "A", "3")]))
    ids = [row[0] for row in await connection.fetch("SELECT earthquake_id FROM jmafeed.revisions")]
    assert len(set(ids)) == 2

    for eventid in {*ids, line["id"], "20240101161010"}:
        _, known = await get(f"{site}/page/earthquake?eventid={eventid}")
        assert [(each["magnitude"], each["preferred"]) for each in known["origins"]] == [
            (4.1, True),
            (4.0, False),
        ]
        assert [each["intensity"] for each in known["intensities"]] == ["3"]


async def test_the_status_is_told_while_the_database_is_away(site, status):
    assert (await get(f"{site}/page/status"))[1]["seq"] == 0
    status.database_problem = "the database is away"
    code, answer = await get(f"{site}/page/status")
    assert (code, answer["seq"], answer["sources"][0]["name"]) == (200, None, "atom")


async def test_a_page_is_sent_only_what_it_lacks(site, connection):
    event_id = "20240101161010"

    async def report(serial, k, **options):
        stations = [("9900001", "Bedrock", "4", k)]
        await add(
            connection, telegram("VXSE47", event_id, serial=serial, stations=stations, **options)
        )

    async def after(held):
        query = f"eventid={event_id}&have={held['have']}&serial={held['serial']}"
        return (await get(f"{site}/page/earthquake?{query}"))[1]

    await add(connection, telegram("VXSE53", event_id, stations=[("9900002", "Surface", "3")]))
    await report(1, 3.6)
    _, first = await get(f"{site}/page/earthquake?eventid={event_id}")
    assert [row["k"] for row in first["realtime"]] == [3.6]
    assert await after(first) == {key: first[key] for key in ("id", "have", "serial")} | {
        "more_realtime": []
    }

    await report(3, 3.9)
    second = await after(first)
    assert [row["k"] for row in second["more_realtime"]] == [3.9]
    assert len(second["telegrams"]) == 3
    assert second.keys().isdisjoint({"intensities", "realtime"})

    await report(2, 3.7)  # late
    third = await after(second)
    assert [row["k"] for row in third["realtime"]] == [3.6, 3.7, 3.9]
    await report(3, 4.0, info_type="correction")
    assert [row["k"] for row in (await after(third))["realtime"]] == [3.6, 3.7, 4.0]


async def test_the_pages_events_leave_the_stations_out(site, connection):
    stations = [("9900001", "Bedrock", "4", 3.6)]
    await add(connection, telegram("VXSE47", "20240101161010", stations=stations))
    async with aiohttp.request("GET", f"{site}/page/events?after=0") as stream:
        while b"realtime_intensity" not in (line := await stream.content.readline()):
            assert line
    data = json.loads(line.removeprefix(b"data: "))["data"]
    assert (data["serial"], "stations" in data) == (1, False)
