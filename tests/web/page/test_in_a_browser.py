from datetime import UTC, datetime, timedelta

from playwright.async_api import expect

from jmafeed.domain.vocabulary import utc_now
from jmafeed.sources.source import Health
from jmafeed.synthetic import telegram
from tests.support.catalog import add, add_bulletin, table
from tests.support.experiment import MINUTE, Experiment, add_history, add_list
from tests.support.forecasts import DAY
from tests.support.waiting import until

MARKUP = "<img src=x onerror=alert(1)><b>能登</b>"
PHONE = {"width": 360, "height": 740}
# The colour at the middle of the map.
MIDDLE = """(canvas) => [...canvas.getContext("2d")
    .getImageData(canvas.width / 2, canvas.height / 2 + 20, 1, 1).data].slice(0, 3)"""
LAND = [0xFB, 0xFA, 0xF5]


async def test_a_telegram_appears_with_no_reload_and_a_lost_daemon_is_told(
    jmafeed, browse, tmp_path
):
    inbox = tmp_path / "inbox"
    inbox.mkdir()
    async with jmafeed.daemon(directory__path=inbox, http__token="synthetic-token") as daemon:
        login = {"username": "anyone", "password": "synthetic-token"}
        page = await browse(daemon.url, shores=True, http_credentials=login)
        await expect(page.locator(".detail")).to_contain_text("The catalog is empty")
        await expect(page.locator(".detail")).to_contain_text("jmafeed import PATH")
        await expect(page.locator("#health")).to_contain_text("Connected")
        await page.evaluate("window.neverReloaded = true")

        report = telegram(
            "VXSE53",
            "20240101161010",
            latitude=36.3,
            longitude=138.2,
            magnitude=6.1,
            region_name=MARKUP,
            stations=[("9900001", MARKUP, "5+")],
        )
        (inbox / "report.xml").write_bytes(report)

        await expect(page.locator(".rows li")).to_contain_text([f"5+{MARKUP}M6.1"])
        await expect(page.locator(".detail h2")).to_have_text(MARKUP)
        await expect(page.locator(".class summary")).to_have_text(f"5+1{MARKUP}")
        await expect(page.locator(".detail")).to_contain_text("for lack of a position: 1")
        assert await page.locator("main img, main b").count() == 0
        assert await page.evaluate("window.neverReloaded")

        async def is_centred_on_land():
            return await page.locator("canvas").evaluate(MIDDLE) == LAND

        await page.locator(".rows a").click()  # in Nagano, as far from the sea as Japan gets
        await until(is_centred_on_land, 120)

    await expect(page.get_by_role("alert")).to_contain_text("has not been updated since")


async def test_one_earthquake_from_placeholder_to_cancellation(site, connection, status, browse):
    page = await browse(f"{site}/?minmagnitude=6")
    rows, detail = page.locator(".rows li"), page.locator(".detail")
    await expect(page.locator("#health")).to_contain_text("Connected")
    event_id = "20110311144640"

    await add(connection, telegram("VXSE53", "20110311120000", magnitude=8.4, status="drill"))
    await add(connection, telegram("VXSE53", "20110311130000", magnitude=5.9))
    await add(connection, telegram("VXSE51", "20110311140000", max_intensity="7"))
    await expect(rows).to_contain_text(["Not yet located"])  # whatever the magnitude filter says
    await expect(rows).to_have_count(1)

    await add(connection, telegram("VXSE45", event_id, placeholder=True))
    await page.get_by_label("Magnitude").select_option("")
    await expect(rows).to_have_count(3)
    await rows.first.click()
    await expect(detail).to_contain_text("Placeholder, not a hypocentre")
    await expect(detail.locator(".headline strong")).to_have_text("M –")  # and not its M1.0

    for serial, k in ((1, 3.6), (2, 4.7)):
        stations = [("9900001", "Bedrock", "4" if k < 4.5 else "5-", k)]
        await add(connection, telegram("VXSE47", event_id, serial=serial, stations=stations))
    sequence = detail.get_by_role("region", name="VXSE47")
    await expect(sequence.locator("td")).to_have_text(["Bedrock", "3.6", "4.7"])
    await expect(detail).to_contain_text("not comparable with observed intensity")
    await expect(detail.locator(".headline .intensity")).to_have_text("–")
    origins = detail.get_by_role("region", name="Origins").locator("td:first-child")
    await expect(origins).to_have_text(["VXSE47 preferred", "VXSE47"])

    # The page is cut off while the cancellations arrive, and has to catch up.
    status.database_problem = "the database is away"
    await expect(page.get_by_role("alert")).to_contain_text("the database is away")
    for type in ("VXSE45", "VXSE47"):
        await add(connection, telegram(type, event_id, serial=2, info_type="cancellation"))
    status.database_problem = None
    await expect(page.get_by_role("alert")).to_be_empty()
    await expect(detail).to_contain_text("Cancelled by JMA")
    await expect(detail.get_by_role("region", name="Revisions")).to_contain_text("Cancelled")
    await expect(rows).to_have_count(2)
    await add(connection, telegram("VXSE51", "20110311140000", info_type="cancellation"))
    await expect(rows).to_have_count(1)

    await page.get_by_role("link", name="Sources").first.click()
    drill = page.get_by_role("row").filter(has_text="20110311120000")
    await expect(drill).to_contain_text("DRILL, not real")
    assert await drill.get_by_role("link").count() == 0


async def test_keyboard_languages_zones_and_phone_width(site, connection, status, browse):
    await add(
        connection,
        telegram("VXSE53", "20240101081500", region_name="Older", max_intensity="5-"),
        telegram("VXSE53", "20240102100000", region_name="Newer" * 30, latitude=40),
    )
    status.sources = [Health("atom", False, f"The feed said {MARKUP}")]
    page = await browse(site, viewport=PHONE)
    await expect(page.locator(".rows li")).to_have_count(2)
    await expect(page.get_by_role("alert")).to_have_text(f"atom: The feed said {MARKUP}")

    async def tab_to(text, key="Tab"):
        for _ in range(40):
            await page.keyboard.press(key)
            if text in await page.evaluate("document.activeElement.closest('a')?.text ?? ''"):
                return
        raise AssertionError(f"{key} never reaches {text}")

    await tab_to("Newer")
    await page.keyboard.press("ArrowDown")
    await page.keyboard.press("Enter")
    headline = page.locator(".headline")
    await expect(headline).to_contain_text("5-Older2024-01-01 08:15 JST")
    await expect(headline).to_be_in_viewport()

    # A telegram must not take the keyboard's place in the list.
    await add(connection, telegram("VXSE53", "20240103100000", latitude=30))
    await expect(page.locator(".rows li")).to_have_count(3)
    await expect(page.locator(":focus")).to_contain_text("Older")

    await tab_to("UTC", "Shift+Tab")
    await page.keyboard.press("Enter")
    await tab_to("日本語")
    await page.keyboard.press("Enter")
    await page.reload()
    await expect(headline).to_contain_text("5弱Older2023-12-31 23:15 UTC")
    await expect(page.locator("html")).to_have_attribute("lang", "ja")

    for view, text in (("受信状況", "最近の電文"), ("予測", "気象庁の警報"), ("地震", "Newer")):
        await page.get_by_role("navigation").get_by_text(view).click()
        await expect(page.locator("main")).to_contain_text(text)
        assert await page.evaluate("document.documentElement.scrollWidth") == PHONE["width"]


async def test_the_chart_form_is_kept_in_the_address(site, connection, browse):
    start = datetime(2024, 1, 1, tzinfo=UTC)
    rows = [(start + timedelta(hours=n), 35, 139, 10, 2 + n % 7 / 2) for n in range(50)]
    await add_bulletin(connection, table(*rows))
    page = await browse(f"{site}/?view=charts&chart=count&starttime=2024-02-30&overlay=x.json")
    await expect(page.get_by_role("status")).to_contain_text("No chart: starttime '2024-02-30'")

    await page.get_by_label("From (JST)").fill("2024-01-01 12:00")
    await page.get_by_label("Interval").select_option("6hour")
    await page.get_by_label("Least magnitude").fill("2.5")
    await page.keyboard.press("Enter")
    await expect(page.locator(".command")).to_have_text(
        "jmafeed plot count --interval 6hour --starttime 2024-01-01T12:00+09:00 "
        "--minmagnitude 2.5 --language en --time-zone JST --out count.png"
    )
    image = page.get_by_role("img", name="Number of earthquakes")
    assert await image.evaluate("async (img) => (await img.decode(), img.naturalWidth)") > 500

    await page.get_by_role("link", name="UTC").click()
    await expect(page.get_by_label("From (UTC)")).to_have_value("2024-01-01 03:00")
    await expect(page.get_by_label("Interval")).to_have_value("6hour")

    # Were text ever to become markup, the policy would stop it.
    refusal = await page.evaluate(
        "() => { try { document.body.innerHTML = '<b>' } catch (error) { return error.name } }"
    )
    assert refusal == "TypeError"
    await until(lambda: browse.faults)
    assert browse.faults.pop() == "require-trusted-types-for"


async def test_forecasts_and_their_scores_arrive_as_research_output(
    site, database, connection, browse
):
    page = await browse(f"{site}/?view=forecasts")
    await expect(page.locator(".notice")).to_contain_text("not JMA warnings")
    await expect(page.locator("main")).to_contain_text("No forecast has been tested yet")
    await page.route("**/page/charts/forecast?*", lambda route: route.abort())  # slow to draw

    tomorrow = utc_now().replace(hour=0, minute=0, second=0, microsecond=0) + DAY
    first = tomorrow - 3 * DAY
    experiment = Experiment(database, connection)
    await add_history(connection, end=first)
    for day in (first, first + DAY):
        await experiment.run(at=day - 5 * MINUTE)
    # One earthquake in the first round and two in the second, so that their gains weigh unequally.
    places = ((0.5, 140.1, 35.6), (1.3, 138.6, 34.6), (1.6, 141.4, 36.9))
    rows = [(first + days * DAY, east, north, 30, 4.5) for days, east, north in places]
    await add_list(connection, first, first + 2 * DAY, rows)
    await experiment.run(at=tomorrow - 5 * MINUTE)

    one, two = [(await experiment.scores(start=day))[-1] for day in (first, first + DAY)]
    gain = (one["information_gain"] + 2 * two["information_gain"]) / 3
    board = page.get_by_role("region", name="Scoreboard").get_by_role("row")
    cells = board.filter(has_text="ri10k").filter(has_not_text="retrospective").locator("td")
    await expect(cells).to_contain_text(["1 day", "ri10k", f"{gain:+.2f}".replace("-", "−"), "3"])
    current = page.get_by_role("region", name="Current forecasts").get_by_role("row")
    await expect(current.filter(has_text=f"{tomorrow:%Y-%m-%d} 09:00")).to_have_count(2)
    await expect(current.filter(has_text=f"{first:%Y-%m-%d}")).to_have_count(0)
