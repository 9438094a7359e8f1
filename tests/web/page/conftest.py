"""A real Chromium, and the web server in the test's own process."""

from contextlib import AsyncExitStack

import pytest
from playwright.async_api import async_playwright, expect

from jmafeed.domain.vocabulary import utc_now
from jmafeed.service.status import DaemonStatus
from jmafeed.sources.source import Health
from jmafeed.web.context import WebContext
from tests.support.browser import launch_chromium
from tests.support.serving import HealthyDaemon, served_at

PATIENCE_MS = 120_000


@pytest.fixture
def status():
    """What the server reports of the daemon. A test may change it."""
    return DaemonStatus(
        version="0",
        pid=0,
        url=None,
        demo=False,
        started_at=utc_now(),
        written_at=utc_now(),
        database_problem=None,
        spool_problem=None,
        spooled=0,
        sources=[Health("atom", True, "Reading the feed.")],
    )


@pytest.fixture
async def site(database, jmafeed, status):
    """The server's URL."""
    async with served_at(WebContext(database, HealthyDaemon(status), jmafeed.environment())) as url:
        yield url


@pytest.fixture
async def browse():
    """Opens a URL. A script's error, a breach of the CSP or an outside request fails the test."""
    faults = []
    expect.set_options(timeout=PATIENCE_MS)
    async with async_playwright() as playwright, AsyncExitStack() as stack:

        async def open_page(url, *, shores=False, **options):
            browser = await launch_chromium(playwright)
            stack.push_async_callback(browser.close)
            page = await browser.new_page(**{"locale": "en-GB"} | options)
            page.set_default_timeout(PATIENCE_MS)
            if not shores:  # they take a second to make
                await page.route("**/page/shores", lambda route: route.fulfill(json=[]))
            origin = "/".join(url.split("/")[:3])

            def check_request(request):
                if not request.url.removeprefix("blob:").startswith(f"{origin}/"):
                    faults.append(f"asked for {request.url}")

            page.on("request", check_request)
            page.on("pageerror", faults.append)
            await page.expose_function("reportViolation", faults.append)
            await page.add_init_script(
                "addEventListener('securitypolicyviolation',"
                " (event) => reportViolation(event.violatedDirective))"
            )
            await page.goto(url)
            return page

        open_page.faults = faults
        yield open_page
    assert faults == []
