"""Importing each of JMA's daily lists once it is out, and the days that were missed."""

import asyncio
import logging
from collections.abc import Awaitable, Callable
from datetime import date, timedelta
from http import HTTPStatus
from pathlib import Path

from pydantic import BaseModel

from jmafeed.domain.plurals import plural
from jmafeed.domain.vocabulary import JST, Clock
from jmafeed.errors import JmafeedError
from jmafeed.network.backoff import Backoff
from jmafeed.network.client import Client
from jmafeed.network.policy import RequestError
from jmafeed.sources.bulletins.files import daily_list_name, days, download, pause_s
from jmafeed.sources.health import RETRY_BACKLOG, HealthTracker, export_health, with_backlog
from jmafeed.sources.settings import DailyListSettings
from jmafeed.sources.source import Gap, Health
from jmafeed.sources.state import StateFile
from jmafeed.sources.waiting import is_set_within

log = logging.getLogger(__name__)

# Takes a file's content and name, and returns after the commit. It raises JmafeedError when the
# file is bad, and ConnectionError when the database is away.
ImportBulletin = Callable[[bytes, str], Awaitable[None]]

FIRST_REACH = timedelta(days=30)  # anything earlier is the work of `jmafeed fetch`
OVERDUE = timedelta(days=7)  # a list takes two days, and longer over holidays
SETTLED = timedelta(days=7)  # JMA may revise a young list, so it is read once more at this age
NEVER_COMING = timedelta(days=90)
FIRST_RETRY_S = 2


class DailyListState(BaseModel):
    next_day: date | None = None  # the first day that has never been wanted
    wanted: set[date] = set()
    unsettled: set[date] = set()
    refetch_days: set[date] = set()  # wanted because of a gap, and not yet answered

    def want_all_due(self, today: date) -> None:
        settled = {day for day in self.unsettled if today - day >= SETTLED}
        self.unsettled -= settled
        self.wanted.update(settled, days(self.next_day or today - FIRST_REACH, today))
        self.next_day = today

    def note_gap(self, gap: Gap, today: date) -> None:
        first = gap.since.astimezone(JST).date()
        revisable_from = today
        if gap.lost_after:  # a list is imported days after its own, and read again a week on
            lost_on = gap.lost_after.astimezone(JST).date()
            first, revisable_from = lost_on - FIRST_REACH, lost_on - SETTLED
        again = {
            day
            for day in days(first, today)
            if day >= revisable_from or daily_list_name(day) not in gap.stored
        }
        self.wanted |= again
        self.refetch_days |= again


class DailyListSource:
    name = "daily_list"

    def __init__(
        self,
        settings: DailyListSettings,
        state_dir: Path,
        import_bulletin: ImportBulletin,
        clock: Clock,
    ) -> None:
        self._settings = settings
        self._import_bulletin = import_bulletin
        self._clock = clock
        self._state = StateFile(state_dir, self.name, DailyListState)
        self._tracker = HealthTracker(self.name, clock)
        self._gap = asyncio.Event()
        export_health(self.name, self._tracker)
        RETRY_BACKLOG.labels(self.name).set_function(lambda: len(self._state.value.wanted))

    def health(self) -> list[Health]:
        due, missing = self._state.value.refetch_days, None
        if due:
            missing = f"fetching {plural(len(due), 'daily list')}, from {min(due)} on"
        return [with_backlog(self._tracker.health, len(due), missing)]

    async def refetch(self, gap: Gap) -> None:
        self._state.value.note_gap(gap, self._clock().astimezone(JST).date())
        self._gap.set()
        await self._state.save()

    async def run(self) -> None:
        interval_s = self._settings.interval_s
        backoff = Backoff(min(FIRST_RETRY_S, interval_s), interval_s)
        async with self._state.autosave(), Client.open(self.name) as client:
            while True:
                self._gap.clear()
                try:
                    await self._fill(client)
                except RequestError as error:
                    self._tracker.failing(f"cannot read {self._settings.url}: {error}")
                    await asyncio.sleep(max(backoff.next_delay_s(), error.retry_after_s))
                else:
                    backoff.reset()
                    await is_set_within(self._gap, interval_s)

    async def _fill(self, client: Client) -> None:
        """Try each wanted day once, newest first."""
        memory, today = self._state.value, self._clock().astimezone(JST).date()
        memory.want_all_due(today)
        self._state.changed()
        problems = []
        for day in sorted(memory.wanted, reverse=True):
            if problem := await self._take(client, day, today - day):
                problems.append(f"the list of {day} {problem}")
            await asyncio.sleep(pause_s(self._settings.url))
        if problems:
            others = f" ({len(problems) - 1} earlier days too)" if problems[1:] else ""
            self._tracker.failing(problems[0] + others)
        else:
            waiting = f"waiting for the list of {min(memory.wanted, default=today)}"
            self._tracker.working(waiting)

    async def _take(self, client: Client, day: date, age: timedelta) -> str | None:
        """Import one day if it is out. Return what is wrong, if anything."""
        name = daily_list_name(day)
        try:
            content = await download(client, self._settings.url, name)
            if content is None:
                self._state.value.refetch_days.discard(day)
            if content is not None:
                await self._import(content, name)
                self._tracker.working(f"imported the list of {day}")
            elif age > NEVER_COMING:
                log.error("giving up on the list of %s, which is still not published", day)
            else:
                return "is overdue: check daily_list.url" if age > OVERDUE else None
        except RequestError as error:
            # A fault of the whole server ends the pass; that of one page must not block the rest.
            if error.status in (None, HTTPStatus.TOO_MANY_REQUESTS) or error.retry_after_s:
                raise
            return f"cannot be read: {error}"
        except JmafeedError as error:
            return f"was refused, and will be tried again: {error}"
        self._state.value.wanted.remove(day)
        self._state.value.refetch_days.discard(day)
        if age < SETTLED:
            self._state.value.unsettled.add(day)
        self._state.changed()
        return None

    async def _import(self, content: bytes, name: str) -> None:
        backoff = Backoff(min(FIRST_RETRY_S, self._settings.interval_s), 60)
        while True:
            try:
                return await self._import_bulletin(content, name)
            except ConnectionError:
                self._tracker.failing(f"{name} is waiting for the database")
                await asyncio.sleep(backoff.next_delay_s())
