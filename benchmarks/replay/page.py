"""What the page shows against the views. Its tabs stay open, so they have followed the events."""

import re
import time
from contextlib import asynccontextmanager
from datetime import UTC

from playwright.async_api import async_playwright

from benchmarks.replay.comparison import by_key, compare
from benchmarks.replay.scores import BOARD_KEY
from jmafeed.web.page.queries import NEWEST
from tests.support.browser import launch_chromium
from tests.support.waiting import until

# How long a tab may take to catch up.
PATIENCE_S = 60
_LIST = """() => {
    const more = document.querySelector(".list .rows > button");
    while (more && !more.hidden) more.click();
    return [...document.querySelectorAll(".list li > a")].map((row) => [
        row.dataset.key,
        ...[".intensity", ".where", ".size", ".note"].map((s) => row.querySelector(s).textContent),
    ]);
}"""
_CELLS = """(name) => [...document.querySelectorAll(`[aria-label="${name}"] tbody tr`)].map(
    (row) => [...row.cells].map((cell) => cell.innerText.trim()))"""
_NEWEST = f"""SELECT * FROM jmafeed.earthquakes WHERE time >= $1
              AND (max_intensity IS NOT NULL OR $2) ORDER BY time DESC LIMIT {NEWEST}"""
_MAIN_OUTLOOK = """SELECT * FROM jmafeed.outlooks WHERE id = (
    SELECT id FROM jmafeed.outlooks WHERE latest ORDER BY earthquake_magnitude DESC LIMIT 1)"""


class Tabs:
    def __init__(self, service, browser):
        self._service, self._browser, self.errors = service, browser, []

    async def open(self):
        since = f"from={self._service.sequence.since.astimezone(UTC).date()}"
        self._all = await self._tab(since)
        self._felt = await self._tab(f"{since}&min-intensity=1")
        self._forecasts = await self._tab("view=forecasts")

    async def _tab(self, query):
        tab = await self._browser.new_page(locale="en-GB")
        tab.on("pageerror", lambda error: self.errors.append(str(error)))
        # Coasts and charts take seconds to draw, and are not compared.
        await tab.route("**/page/shores", lambda route: route.fulfill(json=[]))
        await tab.route("**/page/charts/*", lambda route: route.abort())
        await tab.goto(f"{self._service.daemon.url}/?time-zone=UTC&{query}", timeout=0)
        return tab

    async def compare(self):
        return [
            await _settled(self._list, self._all, "the page's list", unfelt_too=True),
            await _settled(self._list, self._felt, "the page's felt list", unfelt_too=False),
            await _settled(self._scoreboard),
            await self._outlook(),
            compare("the page's errors", {"errors": []}, {"errors": self.errors}),
        ]

    async def _list(self, tab, what, *, unfelt_too):
        since = self._service.sequence.since.astimezone(UTC).replace(hour=0)
        rows = await by_key(self._service.connection, _NEWEST, since, unfelt_too)
        shown = {int(id): tuple(texts) for id, *texts in await tab.evaluate(_LIST)}
        return compare(what, {id: _as_listed(row) for id, row in rows.items()}, shown)

    async def _scoreboard(self):
        query = "SELECT * FROM jmafeed.scoreboard"
        rows = await by_key(self._service.connection, query, key=BOARD_KEY)
        shown = dict(map(_board_row, await self._forecasts.evaluate(_CELLS, "Scoreboard")))
        expected = {key: _as_on_board(row) for key, row in rows.items()}
        return compare("the page's scoreboard", expected, shown)

    async def _outlook(self):
        key = ("min_magnitude", "days")
        rows = await by_key(self._service.connection, _MAIN_OUTLOOK, key=key)
        (id,) = {row["earthquake_id"] for row in rows.values()}
        tab = await self._tab(f"earthquake={id}")

        async def chances():
            shown = {
                (int(size.strip("M+")), days): float(re.search(r"[\d.]+", cell)[0])
                for size, *cells in await tab.evaluate(_CELLS, "Chance of at least one")
                for days, cell in zip((1, 7, 30), cells, strict=True)
            }
            percent = {
                key: min(max(100 * row["probability"], 0.1), 99) for key, row in rows.items()
            }
            expected = {key: _two_digits(value) for key, value in percent.items()}
            return compare("the page's outlook", expected, shown)

        compared = await _settled(chances)
        await tab.close()
        return compared


@asynccontextmanager
async def open_tabs(service):
    async with async_playwright() as playwright, await launch_chromium(playwright) as browser:
        await (tabs := Tabs(service, browser)).open()
        yield tabs


async def _settled(comparing, *arguments, **keywords):
    """The first comparison that finds no difference, or else the last."""
    give_up_at = time.monotonic() + PATIENCE_S

    async def last_word():
        made = await comparing(*arguments, **keywords)
        return made if not made.differences or time.monotonic() > give_up_at else None

    return await until(last_word, timeout_s=None)


def _two_digits(value):
    return float(f"{value:.2g}")


def _as_listed(row):
    size = "M –" if row["magnitude"] is None else f"M{row['magnitude']:.1f}".replace("-", "−")
    clock = "%H:%M" if row["quality"] in ("rapid", "reviewed") else "%H:%M:%S"
    return (
        row["max_intensity"] or "–",
        row["region_name"] or "Region unknown",
        "M>8" if row["magnitude_note"] == "over_8" else size,
        f"{row['time']:%F {clock}}",
    )


def _as_on_board(row):
    gain, expected = row["information_gain"], row["expected"]
    return row | {
        "information_gain": None if gain is None or row["model"] == "uniform" else round(gain, 2),
        "expected": _two_digits(expected) if expected < 10 else round(expected),
    }


def _board_row(cells):
    region, class_name, model, gain, _, *counts, _ = cells
    key = (
        region.rstrip("*"),
        class_name.replace(" ", "").rstrip("s"),
        model.split()[0],
        "retrospective" in model.lower(),
    )
    names = ("observed", "expected", "rounds", "provisional_rounds", "rejected_rounds")
    figures = {name: text.replace(",", "") for name, text in zip(names, counts, strict=True)}
    gain = None if gain in ("–", "reference") else gain.replace("−", "-")
    return key, figures | {"information_gain": gain}
