"""Downloading the telegrams that a feed listed, until each has arrived whole."""

import asyncio
import hashlib
import itertools
import logging

from prometheus_client import Counter

from jmafeed.domain.vocabulary import Clock
from jmafeed.network.backoff import Backoff
from jmafeed.network.policy import RequestError
from jmafeed.sources.atom.state import REMEMBERED, AtomState
from jmafeed.sources.atom.throttle import ThrottledClient
from jmafeed.sources.delivery import is_complete_telegram, shield_delivery
from jmafeed.sources.source import Arrival, Deliver
from jmafeed.sources.state import StateFile
from jmafeed.telegram.reading.document import MAX_BYTES

log = logging.getLogger(__name__)

ABANDONED = Counter(
    "jmafeed_atom_abandoned_total", "Listed telegrams given up after two weeks of failed downloads."
)

# Four at a time is polite. When none of them ends within PATIENCE_S they may have stalled, so
# another starts beside them.
USUAL_DOWNLOADS = 4
MOST_DOWNLOADS = 64
PATIENCE_S = 0.25
FIRST_RETRY_S = 5
LONGEST_RETRY_POLLS = 30


class Downloads:
    def __init__(
        self,
        throttled: ThrottledClient,
        state: StateFile[AtomState],
        deliver: Deliver,
        interval_s: float,
        clock: Clock,
    ) -> None:
        self._throttled = throttled
        self._state = state
        self._deliver = deliver
        self._interval_s = interval_s
        self._clock = clock
        self._due: asyncio.PriorityQueue[tuple[bool, int, str]] = asyncio.PriorityQueue()
        self._order = itertools.count()
        self._retries: dict[str, asyncio.TimerHandle] = {}
        for url in state.value.wanted:
            self.add(url)

    def add(self, url: str, *, live: bool = False) -> None:
        """Queue a download. A live one goes ahead of catching up and retries."""
        if retry := self._retries.pop(url, None):
            retry.cancel()
        self._due.put_nowait((not live, next(self._order), url))

    def retry_now(self) -> None:
        for url in list(self._retries):
            self.add(url)

    async def run(self) -> None:
        running: set[asyncio.Task[None]] = set()
        try:
            async with asyncio.TaskGroup() as tasks:
                while True:
                    *_, url = await self._due.get()
                    # Paused downloads would pass for stalled ones, and then all start at once.
                    await self._throttled.wait_for_retry_after()
                    running = {task for task in running if not task.done()}
                    running.add(tasks.create_task(self._download(url)))
                    if len(running) >= USUAL_DOWNLOADS:
                        await asyncio.wait(
                            running,
                            timeout=PATIENCE_S if len(running) < MOST_DOWNLOADS else None,
                            return_when=asyncio.FIRST_COMPLETED,
                        )
        finally:
            for retry in self._retries.values():
                retry.cancel()

    async def _download(self, url: str) -> None:
        try:
            reply = await self._throttled.get(url, MAX_BYTES)
        except RequestError as error:
            self._failed(url, str(error))
        else:
            await shield_delivery(self._submit(url, reply.body))

    async def _submit(self, url: str, raw: bytes) -> None:
        download = self._state.value.wanted[url]
        digest = hashlib.sha256(raw).hexdigest()
        if digest == download.refused_sha256:
            # A whole telegram that comes twice over is what JMA sent: a third try is no use.
            settled = is_complete_telegram(raw)
        else:
            settled = await self._deliver(Arrival(raw, "atom", self._clock(), url))
        if settled:
            self._state.value.note_done(url, self._clock())
            self._state.changed()
        else:
            download.refused_sha256 = digest
            self._failed(url, "the reply is not a sound telegram")

    def _failed(self, url: str, cause: str) -> None:
        download = self._state.value.wanted[url]
        self._state.changed()
        # Counting failures too gives a daemon that was off for weeks its fair tries.
        if self._clock() - download.listed_at > REMEMBERED and download.failures >= 10:
            log.error("giving up on %r after %d tries: %s", url, download.failures + 1, cause)
            ABANDONED.inc()
            self._state.value.note_done(url, self._clock())
            return
        level = logging.DEBUG if download.failures else logging.WARNING
        log.log(level, "%r goes on the retry list: %s", url, cause)
        delay_s = Backoff(
            min(FIRST_RETRY_S, self._interval_s),
            LONGEST_RETRY_POLLS * self._interval_s,
            download.failures,
        ).next_delay_s()
        download.failures += 1
        self._retries[url] = asyncio.get_running_loop().call_later(delay_s, self.add, url)
