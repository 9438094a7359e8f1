"""Fetching from DMDATA's list the telegrams that no socket brought."""

import asyncio
import logging
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from http import HTTPStatus

from jmafeed.domain.vocabulary import Clock
from jmafeed.network.backoff import Backoff
from jmafeed.network.policy import RequestError
from jmafeed.sources.delivery import is_complete_telegram, shield_delivery
from jmafeed.sources.dmdata.account import PROBLEMS
from jmafeed.sources.dmdata.api import Api
from jmafeed.sources.dmdata.gaps import GapTracker
from jmafeed.sources.dmdata.inbox import Inbox
from jmafeed.sources.dmdata.refusals import RefusedIds
from jmafeed.sources.dmdata.state import DmdataState
from jmafeed.sources.health import HealthTracker
from jmafeed.sources.source import Arrival, Deliver
from jmafeed.sources.state import StateFile
from jmafeed.sources.waiting import is_set_within
from jmafeed.telegram.reading.document import MAX_BYTES

log = logging.getLogger(__name__)

FIRST_REACH = timedelta(hours=1)
OVERLAP = timedelta(minutes=5)  # DMDATA's receivers do not add to the list in strict order
EPOCH = datetime.fromtimestamp(0, UTC)
# The list is also read with no gap known: as a check, and as the only way in without a socket.
CHECK_S = 3600
POLL_S = 60
SPACING_S = 0.5
MAX_TRIES = 50  # about half a day


@dataclass(frozen=True, slots=True)
class Backfill:
    api: Api
    state: StateFile[DmdataState]
    inbox: Inbox
    gaps: GapTracker
    refused: RefusedIds
    deliver: Deliver
    tracker: HealthTracker
    clock: Clock

    async def run(self) -> None:
        backoff = Backoff(2, 900)
        await self._wait(POLL_S)
        while True:
            after_gap = self.gaps.list_due.is_set()
            self.gaps.list_due.clear()
            try:
                await self._fill()
            except RequestError as error:
                if error.status != HTTPStatus.PAYMENT_REQUIRED or self.state.value.wanted:
                    self.tracker.failing(f"cannot fetch missed telegrams: {error}")
                    await self._wait(backoff.next_delay_s())
                    continue
                self.state.value.relist_since = None
                self.tracker.working("the account has no contract for listed telegrams")
            else:
                self.tracker.working("nothing is missing")
            backoff.reset()
            # The gap's last telegram may not have reached the list yet.
            await self._wait(POLL_S if after_gap or self.state.value.wanted else CHECK_S)

    async def _wait(self, longest_s: float) -> None:
        """Until a gap is known; for at most a poll's spacing while no socket is open."""
        await asyncio.sleep(SPACING_S)
        while not await is_set_within(self.gaps.list_due, min(longest_s, POLL_S)):
            longest_s -= POLL_S
            if longest_s <= 0 or self.gaps.disconnected.is_set():
                return

    async def _fill(self) -> None:
        """List, then download. What a listing found before it broke off is downloaded too."""
        try:
            await self._list()
        except RequestError as error:
            if error.status is None:
                await self._download()
            raise
        await self._download()

    async def _list(self) -> None:
        """Page back to the last listing. Its mark is in DMDATA's own time, so no clock matters."""
        memory = self.state.value
        since = memory.listed_until - OVERLAP if memory.listed_until else self.clock() - FIRST_REACH
        relist_since, stored = memory.relist_since, self.gaps.stored
        since = min(since, relist_since or since)
        newest, ids = memory.listed_until or EPOCH, []
        try:
            async for item in self.api.telegrams():
                newest = max(newest, item.received_at)
                if item.received_at < since:
                    break
                ids.append(item.id)
        finally:
            for telegram_id in reversed(ids):
                if telegram_id not in memory.delivered and telegram_id not in stored:
                    memory.wanted.setdefault(telegram_id, 0)
            self.state.changed()
        memory.listed_until = newest
        if (memory.relist_since, self.gaps.stored) == (relist_since, stored):  # no gap came since
            memory.relist_since = None

    async def _download(self) -> None:
        """Try each wanted telegram once, newest first, since the rate limit can make this slow."""
        wanted, failure = self.state.value.wanted, None
        for telegram_id in reversed(list(wanted)):
            if telegram_id not in wanted or telegram_id in self.inbox.ids_in_hand:
                continue
            if self.refused.is_paused(telegram_id):
                continue
            self.tracker.working(f"fetching {len(wanted)} missed telegrams")
            try:
                raw = await self.api.telegram(telegram_id, MAX_BYTES)
                self.refused.note_success(telegram_id)
                await shield_delivery(self._submit(telegram_id, raw))
            except RequestError as error:
                if error.status in PROBLEMS:
                    raise
                if error.status == HTTPStatus.TOO_MANY_REQUESTS:
                    self.refused.note_refusal(telegram_id, error)
                    continue
                if error.status and error.status < HTTPStatus.INTERNAL_SERVER_ERROR:
                    self._note_failure(telegram_id)  # an outage is no reason to give one up
                failure = error
        if failure:
            raise failure

    async def _submit(self, telegram_id: str, raw: bytes) -> None:
        taken = await self.deliver(Arrival(raw, "dmdata", self.clock(), telegram_id))
        if not taken and not is_complete_telegram(raw):
            raise RequestError("the reply is not a whole telegram", HTTPStatus.OK)
        self.state.value.note_delivered(telegram_id, self.clock())
        self.state.changed()

    def _note_failure(self, telegram_id: str) -> None:
        memory = self.state.value
        if telegram_id in memory.wanted:
            memory.wanted[telegram_id] += 1
            if memory.wanted[telegram_id] >= MAX_TRIES:
                log.error("giving up on DMDATA's telegram %.100r", telegram_id)
                memory.note_delivered(telegram_id, None)
        self.state.changed()
