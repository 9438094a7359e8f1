import json
from functools import partial

import aiohttp
from playwright.async_api import expect

from jmafeed.catalog.write.epicentre_names import store_epicentre_names
from jmafeed.catalog.write.withdrawal import withdraw_bulletin
from jmafeed.domain.selection import Selection
from jmafeed.synthetic import telegram
from jmafeed.tables.epicentre_names import EpicentreName
from jmafeed.web.page import queries
from tests.support.catalog import add, add_bulletin
from tests.support.reference_tables import REGION, REGION_EN

IN_NOTO = {"latitude": 37.5, "longitude": 137.2}


async def test_a_search_by_place_and_dates_is_kept_in_the_address_and_stays_live(
    site, connection, browse
):
    await store_epicentre_names(connection, [EpicentreName("901", REGION, REGION_EN)])
    await add(
        connection,
        telegram("VXSE53", "20240101001000", region_name=REGION, magnitude=4.1),
        telegram("VXSE53", "20240102001000", region_name=REGION, magnitude=4.2),
        telegram("VXSE53", "20240101120000", region_name="無名", magnitude=4.3, **IN_NOTO),
    )
    page = await browse(site)
    sizes = page.locator(".rows .size")
    await expect(page.locator(".rows .where")).to_have_text([REGION_EN, "無名", REGION_EN])
    await expect(page.locator("#health")).to_contain_text("Connected")

    place = page.get_by_label("Place")
    for words, found in [("Noto", ["M4.3"]), ("架空", ["M4.2", "M4.1"]), ("%", [])]:
        await place.fill(words)
        await place.press("Enter")
        await expect(sizes).to_have_text(found)
    await place.fill("off imaginary")
    await page.get_by_label("First day").fill("2024-01-01")
    await page.get_by_label("Last day").fill("2024-01-01")
    await place.press("Enter")
    await expect(sizes).to_have_text(["M4.1"])

    await add(
        connection,
        telegram("VXSE53", "20240101200000", region_name="無名", magnitude=4.4),
        telegram("VXSE53", "20240101235900", region_name=REGION, magnitude=4.5),
    )
    await expect(sizes).to_have_text(["M4.5", "M4.1"])
    await page.goto(f"{page.url}&language=ja")
    await expect(page.locator(".rows .where")).to_have_text([REGION, REGION])
    await expect(page.get_by_label("地名")).to_have_value("off imaginary")


def final_record(hour):
    """A synthetic M6.0 at 35°N 139°E, ten seconds after that hour in Japan."""
    values = f"J20240101{hour}001000 010 350000 020 1390000 020 100005060D   711"
    return f"{values:68}{'ROMAN REGION':24} 20K\n"


async def test_an_earthquake_that_the_final_bulletin_renamed_is_found_by_its_other_names(
    site, connection, browse
):
    report = partial(telegram, "VXSE53", "20240101120012", magnitude=6.0)
    await add(connection, report(region_name=REGION))
    listed = f"time,lat,lon,depth,mag,region\n2024-01-01T14:00:10+09:00,35,139,10,6,{REGION}\n"
    await add_bulletin(connection, listed, "listed.csv", covers_nothing=True)
    page = await browse(f"{site}/?place=架空")
    names = page.locator(".rows .where")
    await expect(names).to_have_text([REGION] * 2)
    await expect(page.locator("#health")).to_contain_text("Connected")

    await add_bulletin(connection, "".join(map(final_record, (12, 14, 16))))
    await expect(names).to_have_text(["ROMAN REGION"] * 2)
    await withdraw_bulletin(connection, "listed.csv")
    await expect(names).to_have_text(["ROMAN REGION"])

    await add(connection, report(serial=2, region_name=REGION, max_intensity="6+"))
    await expect(page.locator(".rows")).to_contain_text("6+")
    await add(connection, report(serial=3, region_name="無名", max_intensity="6-"))
    await expect(names).to_have_count(0)


async def test_a_search_that_is_cut_keeps_the_newest_by_whichever_name(connection, monkeypatch):
    monkeypatch.setattr(queries, "NEWEST", 2)
    rows = (f"2024-01-01T{hour}:00:10+09:00,35,139,10,6,{REGION}\n" for hour in (10, 11, 13, 15))
    listed = "time,lat,lon,depth,mag,region\n" + "".join(rows)
    await add_bulletin(connection, listed, "listed.csv", covers_nothing=True)
    await add_bulletin(connection, final_record(10) + final_record(13), covers_nothing=True)
    found = json.loads(await queries.newest_earthquakes(connection, Selection(), "架空"))
    assert [row["region_name"] for row in found["earthquakes"]] == [REGION, "ROMAN REGION"]


async def test_a_slow_search_is_ended_with_advice(site, connection, monkeypatch):
    monkeypatch.setattr(queries, "SEARCH_S", 0.05)
    async with connection.transaction(), aiohttp.ClientSession() as session:
        await connection.execute("LOCK epicentre_names")
        async with session.get(f"{site}/page/earthquakes?place=nowhere") as reply:
            assert reply.status == 422 and "closer together" in await reply.text()


async def test_a_thrust_is_drawn_shaded_in_the_middle_with_its_planes_and_axes(
    site, connection, browse
):
    rows = "time,latitude,longitude,depth,mag,strike,dip,rake\n"
    await add_bulletin(connection, f"{rows}2024-01-01T00:00Z,35,139,10,6,0,45,90\n".encode())
    page = await browse(site)
    cells = page.locator(".mechanism tbody tr")
    await expect(cells).to_contain_text(["0°45°90°", "180°45°90°", "P", "90°"])
    north, east = await page.get_by_role("img", name="Beachball").evaluate(
        """(ball) => [[0.5, 0.25], [0.9, 0.3]].map(([x, y]) =>
            ball.getContext("2d").getImageData(x * ball.width, y * ball.width, 1, 1).data[0])"""
    )
    assert north < 100 and east == 255
