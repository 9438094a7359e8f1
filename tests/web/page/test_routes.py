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
