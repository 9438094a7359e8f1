"""Polling the short feed, and reading the long one whenever something may have been missed."""

import asyncio
import logging
from datetime import timedelta
from http import HTTPStatus
from pathlib import Path

from prometheus_client import Counter
from yarl import URL

from jmafeed.domain.plurals import plural
from jmafeed.domain.vocabulary import Clock
from jmafeed.network.backoff import Backoff
from jmafeed.network.client import Client
from jmafeed.network.policy import RequestError
from jmafeed.network.urls import same_origin
from jmafeed.sources.atom.downloads import Downloads
from jmafeed.sources.atom.feed import MAX_FEED_BYTES, FeedEntries, FeedError, read_feed
from jmafeed.sources.atom.state import AtomState
from jmafeed.sources.atom.throttle import ThrottledClient
from jmafeed.sources.health import RETRY_BACKLOG, HealthTracker, export_health, with_backlog
from jmafeed.sources.settings import AtomSettings
from jmafeed.sources.source import Deliver, Gap, Health
from jmafeed.sources.state import StateFile
from jmafeed.sources.waiting import is_set_within

log = logging.getLogger(__name__)

REFUSED_LINKS = Counter(
    "jmafeed_atom_refused_links_total",
    "Feed entries passed over because their link is missing or leaves the feed's origin.",
)

SHORT_FEED_REACH = timedelta(minutes=10)  # all that JMA promises
# What leaves the short feed enters the long one at its next hourly rewrite. Two hours cover
# that even when the rewrite is late, or a cache serves the old one.
CATCH_UP = timedelta(hours=2)
POLLS_PER_LONG_READ = 10
LONGEST_BACKOFF_POLLS = 8
PROMPT_TRIES = 3  # a download that has failed this often is not soon to arrive
VALIDATORS = {"ETag": "If-None-Match", "Last-Modified": "If-Modified-Since"}


class AtomSource:
    name = "atom"

    def __init__(
        self, settings: AtomSettings, state_dir: Path, deliver: Deliver, clock: Clock
    ) -> None:
        self._settings = settings
        self._deliver = deliver
        self._clock = clock
        self._state = StateFile(state_dir, self.name, AtomState)
        self._short = HealthTracker(self.name, clock)
        self._long = HealthTracker(f"{self.name} long feed", clock)
        self._gap = asyncio.Event()
        self._downloads: Downloads | None = None
        self._unread = {url for url in (settings.url, settings.long_url) if url}
        self._forget_other_feeds()
        export_health(self.name, self._short)
        RETRY_BACKLOG.labels(self.name).set_function(lambda: len(self._state.value.wanted))

    def health(self) -> list[Health]:
        memory, short, long = self._state.value, self._short.health, self._long.health
        if memory.refetch_since:
            start = f"from {memory.refetch_since:%Y-%m-%d %H:%M %Z} on"
            is_unread = self._settings.url in self._unread
            if memory.wanted or is_unread:
                prompt = sum(each.failures < PROMPT_TRIES for each in memory.wanted.values())
                to_go = plural(len(memory.wanted), "telegram")
                missing = f"fetching what was listed {start}: {to_go} to go"
                short = with_backlog(short, prompt + is_unread, missing)
            if self._settings.long_url in self._unread:
                long = with_backlog(long, 1, f"looking for what was listed {start}")
        return [short, *([long] if self._settings.long_url else [])]

    async def refetch(self, gap: Gap) -> None:
        for url in self._state.value.note_gap(gap, self._clock()):
            if self._downloads:
                self._downloads.add(url)
        if self._settings.long_url:
            self._unread.add(self._settings.long_url)
            self._gap.set()
        await self._state.save()

    def within_budget(self, client: Client) -> ThrottledClient:
        """`client`, spending the feed's bytes. A pause that it is asked for holds only itself."""
        return ThrottledClient(client, self._state, self._settings.daily_budget_bytes, self._clock)

    async def run(self) -> None:
        settings = self._settings
        async with (
            self._state.autosave(),
            Client.open(self.name, settings.timeout_s) as client,
            asyncio.TaskGroup() as tasks,
        ):
            throttled = self.within_budget(client)
            self._downloads = downloads = Downloads(
                throttled, self._state, self._deliver, settings.interval, self._clock
            )
            tasks.create_task(downloads.run())
            tasks.create_task(self._poll(throttled, downloads))
            if settings.long_url:
                tasks.create_task(self._catch_up(settings.long_url, throttled, downloads))

    def _forget_other_feeds(self) -> None:
        """Drop what belongs to a URL that the settings no longer name."""
        memory = self._state.value
        feeds = [url for url in (self._settings.url, self._settings.long_url) if url]
        memory.conditions = {url: old for url, old in memory.conditions.items() if url in feeds}
        origins = [URL(feed) for feed in feeds]
        for urls in (memory.wanted, memory.done):
            for url in list(urls):
                if not any(same_origin(URL(url), origin) for origin in origins):
                    del urls[url]

    async def _poll(self, throttled: ThrottledClient, downloads: Downloads) -> None:
        url, interval_s = self._settings.url, self._settings.interval
        backoff = Backoff(2 * interval_s, LONGEST_BACKOFF_POLLS * interval_s)
        self._gap.set()
        while True:
            before = self._short.health
            try:
                listing = await self._read(url, throttled)
            except (RequestError, FeedError) as error:
                self._short.failing(f"cannot read {url}: {error}")
                await asyncio.sleep(backoff.next_delay_s())
                continue
            # Polls that never failed can still be far apart: the machine may have been asleep.
            slept = before.last_success and self._clock() - before.last_success > SHORT_FEED_REACH
            if backoff.failures or slept:
                self._gap.set()
                downloads.retry_now()
            backoff.reset()
            if listing:
                new = self._state.value.note_listed(listing.urls, self._clock())
                for telegram_url in new:
                    downloads.add(telegram_url, live=True)
                if new and new == listing.urls and before.ok:  # nothing joins it to the last poll
                    self._gap.set()
            if not (self._state.value.wanted or self._unread):
                self._state.value.refetch_since = None
            failed = sum(download.failures > 0 for download in self._state.value.wanted.values())
            self._short.working(f"polling {url}" + (f"; {failed} to retry" if failed else ""))
            await asyncio.sleep(interval_s)

    async def _catch_up(self, url: str, throttled: ThrottledClient, downloads: Downloads) -> None:
        spacing_s = POLLS_PER_LONG_READ * self._settings.interval
        backoff = Backoff(self._settings.interval, spacing_s)
        wait_s, until = None, self._clock()
        while True:
            if await is_set_within(self._gap, wait_s):
                self._gap.clear()
                until = self._clock() + CATCH_UP
            try:
                listing = await self._read(url, throttled)
            except (RequestError, FeedError) as error:
                self._long.failing(f"cannot read {url}: {error}")
                wait_s = backoff.next_delay_s()
                continue
            backoff.reset()
            if listing:
                for telegram_url in self._state.value.note_listed(listing.urls, self._clock()):
                    downloads.add(telegram_url)
            wait_s = spacing_s if self._clock() < until else None
            self._long.working(f"watching {url} for what was missed" if wait_s else "caught up")

    async def _read(self, url: str, throttled: ThrottledClient) -> FeedEntries | None:
        """What a feed lists, or None if it is unchanged. Note its entries before any await."""
        memory = self._state.value
        reply = await throttled.get(url, MAX_FEED_BYTES, memory.conditions.get(url))
        if reply.status == HTTPStatus.NOT_MODIFIED:
            self._unread.discard(url)
            return None
        listing = await asyncio.to_thread(read_feed, reply.body, url)
        if listing.refused:
            REFUSED_LINKS.inc(len(listing.refused))
            log.warning(
                "%s has %d links that are not on its own origin, such as %.200r",
                *(url, len(listing.refused), listing.refused[0]),
            )
            if not listing.urls:
                raise FeedError("none of its links is on the feed's own origin")
        memory.conditions[url] = {
            condition: value
            for validator, condition in VALIDATORS.items()
            if (value := reply.headers.get(validator)) and value.isascii() and value.isprintable()
        }
        self._unread.discard(url)
        self._state.changed()
        return listing
