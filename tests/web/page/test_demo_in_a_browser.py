from datetime import timedelta
from functools import partial

from playwright.async_api import expect

from jmafeed.demo import replay, scenario
from jmafeed.domain.vocabulary import utc_now
from jmafeed.ingest.downloads import import_download
from tests.support.catalog import add
from tests.support.experiment import Experiment, add_history


async def test_the_demo_opens_on_its_main_shock_with_prediction_outlook_and_mechanism(
    site, status, database, connection, browse, monkeypatch
):
    status.demo, now = True, utc_now()
    shock = scenario.main_shock(now - timedelta(minutes=1))
    past = now - timedelta(days=1)
    aftershock = next(scenario.aftershocks(shock))
    # A short history, and a sequence that is already due, so that nothing is waited for.
    monkeypatch.setattr(replay, "load_past", lambda writer, start: add_history(connection, past))
    monkeypatch.setattr(scenario, "main_shock", lambda start: shock)
    monkeypatch.setattr(scenario, "aftershocks", lambda shock: [aftershock])

    async def deliver(arrival):
        await add(connection, arrival.raw)

    await replay.Replay(None, deliver, partial(import_download, database), database).run()
    await Experiment(database, connection, classes=[]).run(now)

    page = await browse(site)
    await expect(page.locator(".rows .size").nth(1)).to_have_text("M6.8")
    detail = page.locator(".detail")
    await expect(detail.locator(".headline")).to_contain_text("M6.8")
    areas = page.get_by_role("region", name="Shaking by area")
    await expect(areas.locator("th")).to_have_text(["Area", "Predicted", "Observed"])
    await expect(areas.locator("tbody tr")).to_have_count(4)
    await expect(areas).not_to_contain_text("–")
    await expect(detail).to_contain_text("km of the M6.8")
    await expect(detail.locator(".mechanism")).to_contain_text("200°30°105°")
