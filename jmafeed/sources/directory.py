"""A folder that another receiver writes telegrams to. Nothing in it is ever changed or removed."""

import asyncio
import os
import time
from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote

from pydantic import BaseModel

from jmafeed.domain.plurals import plural
from jmafeed.domain.vocabulary import Clock
from jmafeed.sources.delivery import is_complete_telegram, shield_delivery
from jmafeed.sources.health import RETRY_BACKLOG, HealthTracker, export_health, with_backlog
from jmafeed.sources.source import Arrival, Deliver, Gap, Health
from jmafeed.sources.state import StateFile
from jmafeed.telegram.reading.document import MAX_BYTES

# Scanning, unlike inotify, also sees what another machine writes to a network share.
SCAN_SPACING_S = 0.2
# A large folder is scanned less often, so that scanning takes at most this share of a core.
SCANNING_SHARE = 0.05
# More new files than this in one scan are a backlog, which gives way to files that come later.
MOST_LIVE_FILES = 100
LIVE_AGE_NS = 60 * 10**9
# Names under which programs write a file before they rename it.
UNFINISHED = (".tmp", ".temp", ".part", ".partial", ".filepart", ".crdownload", ".swp", "~")


class FileVersion(NamedTuple):
    """What tells that a file has changed. It is stored as a pair."""

    modified_ns: int
    size: int


class FoundFile(NamedTuple):
    version: FileVersion
    path: str


class DirectoryState(BaseModel):
    done: dict[str, FileVersion] = {}  # by percent-encoded path, since a name need not be text


class DirectorySource:
    name = "directory"

    def __init__(
        self, folder: Path, settle_s: float, state_dir: Path, deliver: Deliver, clock: Clock
    ) -> None:
        self._folder = folder
        self._settle_s = settle_s
        self._deliver = deliver
        self._clock = clock
        self._state = StateFile(state_dir, self.name, DirectoryState)
        self._tracker = HealthTracker(self.name, clock)
        # By path: files that stop short of their end, and since when they are unchanged.
        self._incomplete: dict[str, tuple[FileVersion, float]] = {}
        self._backlog: dict[str, FileVersion] = {}  # newest first
        self._faults: list[OSError] = []
        self._rescan_due = False
        export_health(self.name, self._tracker)
        RETRY_BACKLOG.labels(self.name).set_function(
            lambda: len(self._backlog) + len(self._incomplete) + len(self._faults)
        )

    def health(self) -> list[Health]:
        missing = None
        if self._backlog:
            missing = f"a backlog of {plural(len(self._backlog), 'file')} in {self._folder}"
        elif self._rescan_due:
            missing = f"reading {self._folder} again"
        return [with_backlog(self._tracker.health, len(self._backlog) or 1, missing)]

    async def refetch(self, gap: Gap) -> None:
        """Read every file again, since a file's own time does not say when it was stored."""
        self._state.value.done = {}
        self._rescan_due = True
        await self._state.save()

    async def run(self) -> None:
        async with self._state.autosave():
            while True:
                await self._scan_and_take()

    async def _scan_and_take(self) -> None:
        """Take the live files, then work on the backlog until the next scan is due."""
        faults: list[OSError] = []
        done = self._state.value.done  # `refetch` may put another in its place meanwhile
        fresh, gone, cpu_s = await asyncio.to_thread(self._scan, done, faults)
        # A share that is away for a moment has not lost its files.
        for key in () if faults else gone:
            del done[key]
            self._state.changed()
        live = self._set_backlog_aside(fresh)
        self._report(faults or self._faults)
        for version, path in live:
            await self._take(path, version, faults)
        if done is self._state.value.done:
            self._rescan_due = False
        next_scan_at = time.monotonic() + max(SCAN_SPACING_S, cpu_s / SCANNING_SHARE)
        while self._backlog and time.monotonic() < next_scan_at:
            path, version = next(reversed(self._backlog.items()))
            await self._take(path, version, faults)
            del self._backlog[path]
        self._report(faults)
        await asyncio.sleep(next_scan_at - time.monotonic())

    def _set_backlog_aside(self, fresh: list[FoundFile]) -> list[FoundFile]:
        """Update the backlog from a scan, and return the files that go ahead of it."""
        self._incomplete = {
            path: self._incomplete[path] for _, path in fresh if path in self._incomplete
        }
        live = [
            file
            for file in fresh
            if self._backlog.get(file.path) != file.version and file.path not in self._incomplete
        ]
        if len(live) > MOST_LIVE_FILES:
            recent_ns = time.time_ns() - LIVE_AGE_NS
            live = [file for file in live if file.version.modified_ns > recent_ns]
        ahead = {file.path for file in live if len(live) <= MOST_LIVE_FILES} | set(self._incomplete)
        self._backlog = {path: version for version, path in reversed(fresh) if path not in ahead}
        return [file for file in fresh if file.path in ahead]

    def _scan(
        self, done: dict[str, FileVersion], faults: list[OSError]
    ) -> tuple[list[FoundFile], set[str], float]:
        """Find the files to deliver, oldest first, and the delivered ones that have gone."""
        started_s = time.thread_time()
        fresh, gone = [], set(done)
        for path, version in _files(str(self._folder), faults):
            key = _key(path)
            gone.discard(key)
            if done.get(key) != version:
                fresh.append(FoundFile(version, path))
        return sorted(fresh), gone, time.thread_time() - started_s

    async def _take(self, path: str, version: FileVersion, faults: list[OSError]) -> None:
        last_version, since = self._incomplete.get(path, (None, 0))
        unchanged = version == last_version
        if unchanged and time.monotonic() - since < self._settle_s:
            return
        try:
            raw = await asyncio.to_thread(_read, path)
        except FileNotFoundError:
            return
        except OSError as error:
            faults.append(error)
            return
        if unchanged or is_complete_telegram(raw):
            await shield_delivery(self._submit(path, version, raw))
        else:
            self._incomplete[path] = version, time.monotonic()

    async def _submit(self, path: str, version: FileVersion, raw: bytes) -> None:
        reference = os.fsencode(path).decode(errors="backslashreplace")
        await self._deliver(Arrival(raw, self.name, self._clock(), reference))
        self._incomplete.pop(path, None)
        self._state.value.done[_key(path)] = version
        self._state.changed()

    def _report(self, faults: list[OSError]) -> None:
        self._faults = faults
        if faults:
            self._tracker.failing(f"cannot read {faults[0].filename!r}: {faults[0].strerror}")
        else:
            self._tracker.working(f"watching {self._folder}")


def _key(path: str) -> str:
    return quote(os.fsencode(path))


def _read(path: str) -> bytes:
    with Path(path).open("rb") as file:
        return file.read(MAX_BYTES + 1)  # enough to be rejected for its size


def _files(top: str, faults: list[OSError]) -> Iterator[tuple[str, FileVersion]]:
    """Every regular file below a folder. Links are not followed out of it."""
    folders = [top]
    while folders:
        folder = folders.pop()
        try:
            with os.scandir(folder) as entries:
                for entry in entries:
                    if entry.name.startswith(".") or entry.name.lower().endswith(UNFINISHED):
                        continue
                    if entry.is_dir(follow_symlinks=False):
                        folders.append(entry.path)
                    elif entry.is_file(follow_symlinks=False):
                        with suppress(FileNotFoundError):
                            status = entry.stat()
                            yield entry.path, FileVersion(status.st_mtime_ns, status.st_size)
        except OSError as error:
            if folder == top or not isinstance(error, FileNotFoundError):
                faults.append(error)
