"""Early warnings and real-time intensity that were missed: only the day's archive has them."""

import asyncio
import gzip
import io
import tarfile
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date, timedelta
from http import HTTPStatus

from jmafeed.domain.vocabulary import JST, Clock
from jmafeed.files.compression import DAMAGE
from jmafeed.network.backoff import Backoff
from jmafeed.network.policy import RequestError
from jmafeed.sources.delivery import is_complete_telegram, shield_delivery
from jmafeed.sources.dmdata.account import EARLY_WARNINGS, LISTED, Account
from jmafeed.sources.dmdata.api import Api, ListedArchive
from jmafeed.sources.dmdata.gaps import GapTracker
from jmafeed.sources.dmdata.refusals import RefusedIds
from jmafeed.sources.dmdata.state import DmdataState
from jmafeed.sources.health import HealthTracker
from jmafeed.sources.source import Arrival, Deliver
from jmafeed.sources.state import StateFile
from jmafeed.sources.waiting import is_set_within
from jmafeed.telegram.reading.document import MAX_BYTES

MAX_ARCHIVE_BYTES = 256 * 2**20
CHECK_S = 1800
SPACING_S = 0.5
# An archive is due at 00:30 JST, but can be late; and a day with no telegram never gets one.
LATEST = timedelta(days=7)
USUALLY_BUILT = timedelta(hours=3)  # after midnight
LIST_REACH = timedelta(days=170)  # about 180; older earthquake telegrams are in the archives alone
REFUSED_CHECK_S = 60


@dataclass(frozen=True, slots=True)
class Archives:
    api: Api
    state: StateFile[DmdataState]
    account: Account
    gaps: GapTracker
    refused: RefusedIds
    deliver: Deliver
    tracker: HealthTracker
    clock: Clock

    async def run(self) -> None:
        backoff = Backoff(2, 6 * 3600)
        wait_s: float = CHECK_S
        while True:
            await is_set_within(self.gaps.archives_due, wait_s)
            self.gaps.archives_due.clear()
            try:
                is_paused = await self._fill()
            except RequestError as error:
                self.tracker.failing(f"cannot fetch missed early warnings: {error}")
                wait_s = backoff.next_delay_s()
            else:
                backoff.reset()
                wait_s = REFUSED_CHECK_S if is_paused else CHECK_S
                first = min(self.state.value.gap_days, default=None)
                self.tracker.working(
                    f"watching for archives from {first} on" if first else "nothing is missing"
                )
            await asyncio.sleep(SPACING_S)

    async def _fill(self) -> bool:
        """Read each archive of the gap's days. True if one has to wait, having been refused."""
        memory, today = self.state.value, self.clock().astimezone(JST).date()
        granted = self.account.classifications
        if granted and not set(granted) & set(EARLY_WARNINGS):
            memory.refetch_days = {day for day in memory.refetch_days if today - day > LIST_REACH}
            memory.gap_days, memory.awaited_days = set(memory.refetch_days), set()
        if not (days := set(memory.gap_days)):
            return False
        done = memory.archives_done  # a gap that is found meanwhile puts another in its place
        listed = [
            archive
            async for archive in self.api.archives(min(days), max(days))
            if archive.day in days and _is_needed(archive, today)
        ]
        failure, is_paused = None, False
        for archive in listed:
            try:
                if archive.id not in done and not self.refused.is_paused(archive.id):
                    await self._take(archive)
                    done[archive.id] = archive.day
                    self.state.changed()
            except RequestError as error:
                if error.status == HTTPStatus.TOO_MANY_REQUESTS:
                    self.refused.note_refusal(archive.id, error)
                else:
                    failure = error
            if archive.id not in done:
                days.discard(archive.day)
                is_paused = True
        if done is memory.archives_done:
            self._note_read(days, {archive.day for archive in listed})
        if failure:
            raise failure
        return is_paused

    def _note_read(self, days: set[date], built: set[date]) -> None:
        """Note that all the archives which these days have so far were read."""
        memory, now = self.state.value, self.clock().astimezone(JST)
        today = now.date()
        unbuilt = {day for day in days - built if day >= (now - USUALLY_BUILT).date()}
        unbuilt -= {day for day in unbuilt if day < max(built, default=day)}
        awaited = (memory.refetch_days | memory.awaited_days) & unbuilt
        memory.awaited_days = (memory.awaited_days - days) | awaited
        memory.refetch_days -= days
        memory.gap_days -= {day for day in days if today - day > LATEST}
        memory.archives_done = {
            key: day for key, day in memory.archives_done.items() if day in memory.gap_days
        }
        self.state.changed()

    async def _take(self, archive: ListedArchive) -> None:
        self.tracker.working(f"reading the {archive.classification} archive of {archive.day}")
        telegrams = read_archive(await self.api.archive(archive.id, MAX_ARCHIVE_BYTES))
        self.refused.note_success(archive.id)
        reference = f"archive {archive.classification} {archive.day}"
        while (raw := await asyncio.to_thread(next, telegrams, None)) is not None:
            await shield_delivery(self.deliver(Arrival(raw, "dmdata", self.clock(), reference)))


def _is_needed(archive: ListedArchive, today: date) -> bool:
    if archive.classification == LISTED:
        return today - archive.day > LIST_REACH
    return archive.classification in EARLY_WARNINGS


def read_archive(packed: bytes) -> Iterator[bytes]:
    """The XML in a .tar.gz. Its layout is not documented, and JSON conversions lie beside it."""
    try:
        with (
            gzip.GzipFile(fileobj=io.BytesIO(packed)) as stream,
            tarfile.open(fileobj=stream, mode="r|") as archive,
        ):
            for member in archive:
                if member.isfile() and (file := archive.extractfile(member)):
                    raw = file.read(MAX_BYTES + 1)
                    if member.name.endswith((".xml", ".xml.gz")) or is_complete_telegram(raw):
                        yield raw
            while stream.read(2**16):  # only gzip's trailer shows that nothing was cut off
                pass
    except (*DAMAGE, tarfile.TarError):
        raise RequestError("the archive is damaged or cut off") from None
