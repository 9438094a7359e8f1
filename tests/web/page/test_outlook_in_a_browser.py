from playwright.async_api import expect

from tests.support.catalog import add
from tests.support.experiment import HOUR, MINUTE, Experiment, add_history, report
from tests.support.forecasts import START


async def test_the_outlook_appears_beside_its_sequence_as_research(
    site, database, connection, browse
):
    experiment = Experiment(database, connection, classes=[])
    await add_history(connection)
    await add(connection, report(START), report(START + 9 * MINUTE, magnitude=3.5))
    await add(connection, report(START + 20 * MINUTE, magnitude=3.6, latitude=38.0))
    page = await browse(f"{site}/?earthquake=20240201090000")
    await expect(page.locator("#health")).to_contain_text("Connected")
    detail = page.locator(".detail")

    await experiment.run(START + HOUR)
    await expect(detail).to_contain_text("Outlook (research, not JMA's)")
    await expect(detail).to_contain_text("within 55 km of the M6.5 of 2024-02-01 09:00")
    rows = page.get_by_role("region", name="Chance of at least one").locator("tbody tr")
    await expect(rows).to_contain_text(["M4+", "M5+", "M6+", "M7+"])
    week = "SELECT probability FROM jmafeed.outlooks WHERE days = 7 AND min_magnitude = 5"
    await expect(rows.nth(1).locator("td").nth(2)).to_contain_text(
        f"{await connection.fetchval(week):.0%}"
    )

    await page.goto(f"{site}/?earthquake=20240201090900&language=ja")
    await expect(detail).to_contain_text("研究用・気象庁の発表ではありません")
    await expect(detail).to_contain_text("倍）")
    await page.goto(f"{site}/?earthquake=20240201092000")
    await expect(detail).to_contain_text("M3.6")
    await expect(detail).not_to_contain_text("Outlook")
