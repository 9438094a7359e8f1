from playwright.async_api import expect

from jmafeed.synthetic import telegram
from tests.support.catalog import add
from tests.support.shaking import TSUNAMI_WARNING, WARNED, commented, early_warning
from tests.support.telegram_edits import EVENT_ID as ID


async def test_predictions_areas_tsunami_and_a_cancelled_series(site, connection, browse):
    await add(
        connection,
        early_warning("VXSE45", ("999", "4", "4", WARNED)),
        early_warning("VXSE45", ("999", "5-", "5+", WARNED), ("901", "4", "over", "00"), serial=2),
        telegram("VXSE47", ID, stations=[("1", "Rock", "4", 4.1)]),
    )
    page = await browse(f"{site}/?earthquake={ID}")
    detail = page.locator(".detail")
    rows = page.get_by_role("region", name="Shaking by area").locator("tbody tr")
    await expect(rows).to_have_text(["Area 9995- to 5+ warning", "Area 9014 or more"])
    await expect(page.locator("#health")).to_contain_text("Connected")

    await add(connection, telegram("VXSE51", ID, max_intensity="6-"))
    await expect(rows).to_have_text(["Synthetic Area5- to 5+ warning6-", "Area 9014 or more–"])
    await expect(detail).to_contain_text("from a flash")

    await add(connection, commented("VXSE53", TSUNAMI_WARNING, stations=[("1", "One", "6+")]))
    await expect(rows.first).to_have_text("Synthetic Area5- to 5+ warning6+")
    await expect(page.locator(".tsunami.warning")).to_contain_text(
        f"A tsunami warning or advisory is in force. {TSUNAMI_WARNING[1]}"
    )
    await expect(detail).not_to_contain_text("from a flash")

    await add(connection, telegram("VXSE47", ID, serial=2, info_type="cancellation"))
    await expect(detail).to_contain_text(f"JMA cancelled the VXSE47 series of EventID {ID}.")

    await page.goto(f"{site}/?earthquake={ID}&language=ja")
    await expect(page.locator(".tsunami")).to_contain_text(f"時点（VXSE53）：{TSUNAMI_WARNING[1]}")
    await expect(page.locator(".tsunami")).not_to_contain_text("advisory")
    await expect(detail).to_contain_text("5弱〜5強 警報6強")
