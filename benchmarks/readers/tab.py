"""What one real Chromium tab downloads, from opening the page to the end of a series of VXSE47."""

import asyncio
from contextlib import suppress

from playwright.async_api import async_playwright, expect
from yarl import URL

from benchmarks.live import live
from benchmarks.readers.series import PER_SECOND, SERIALS, STATIONS, series
from benchmarks.scratch import Verdict, databases
from tests.support.browser import launch_chromium


class CountingRelay:
    """Stands between the browser and the daemon, and so counts headers and streams too."""

    def __init__(self, port):
        self._port, self.downloaded = port, 0

    async def accept(self, reader, writer):
        far_reader, far_writer = await asyncio.open_connection("127.0.0.1", self._port)
        with suppress(ConnectionError, asyncio.CancelledError):
            await asyncio.gather(self._pump(reader, far_writer), self._pump(far_reader, writer, 1))

    async def _pump(self, reader, writer, counts=0):
        while data := await reader.read(2**16):
            self.downloaded += counts * len(data)
            writer.write(data)
        writer.close()


async def main():
    verdict = Verdict()
    async with databases() as create, live(await create()) as running:
        relay = CountingRelay(URL(running.daemon.url).port)
        server = await asyncio.start_server(relay.accept, "127.0.0.1", 0)
        async with async_playwright() as playwright, await launch_chromium(playwright) as browser:
            expect.set_options(timeout=60_000)
            page = await browser.new_page(locale="en-GB")
            async with page.expect_response("**/page/shores", timeout=60_000) as shores:
                await page.goto(f"http://127.0.0.1:{server.sockets[0].getsockname()[1]}")
            await (await shores.value).finished()
            await expect(page.locator("#health")).to_contain_text("Connected")
            opening = relay.downloaded
            await running.delays(series("20310101090000"), PER_SECOND)
            for shown in (f"VXSE47 ({SERIALS})", f"All {STATIONS} stations"):
                await expect(page.locator(".detail")).to_contain_text(shown)
        server.close()
    print(f"opening the page: {opening / 1e6:.2f} MB")
    verdict.show("with the series", relay.downloaded / 1e6, " MB", most=3)
    verdict.exit()


if __name__ == "__main__":
    asyncio.run(main())
