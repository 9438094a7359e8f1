"""One-off downloads: past bulletins into a folder, and DMDATA's list of stations."""

import asyncio
from collections.abc import AsyncIterator
from datetime import UTC, datetime, timedelta
from enum import StrEnum
from pathlib import Path
from typing import NamedTuple

from jmafeed.domain.vocabulary import utc_now
from jmafeed.errors import JmafeedError
from jmafeed.files.atomic import atomic_write_bytes
from jmafeed.network.backoff import Backoff
from jmafeed.network.client import Client
from jmafeed.network.policy import RequestError
from jmafeed.sources.bulletins.files import download, pause_s
from jmafeed.sources.dmdata.api import Api
from jmafeed.sources.settings import DmdataSettings

TRIES = 4
FAILURES_IN_A_ROW = 3  # then it is the server, not the file
# JMA withdraws its oldest lists. So long a run of missing files is the end of what it has.
MISSING_IN_A_ROW = 60


class FetchStatus(StrEnum):
    DOWNLOADED = "downloaded"
    PRESENT = "already there"
    UNPUBLISHED = "not published"
    FAILED = "failed"


class Fetched(NamedTuple):
    path: Path
    status: FetchStatus
    cause: str = ""


async def fetch_files(
    folder_url: str, paths: list[Path], fresh_for: timedelta = timedelta.max
) -> AsyncIterator[Fetched]:
    """Download files one at a time, given newest first. None is ever left half-written.

    A copy is trusted while it is fresh. After that, the server is asked whether it has changed.
    """
    failures, missing, found = 0, 0, False
    async with Client.open("fetch") as client:
        for path in paths:
            copied_at = datetime.fromtimestamp(path.stat().st_mtime, UTC) if path.exists() else None
            if copied_at and utc_now() - copied_at < fresh_for:
                fetched = Fetched(path, FetchStatus.PRESENT)
            else:
                fetched = await _fetch_file(client, folder_url, path, copied_at)
                await asyncio.sleep(pause_s(folder_url))
                failures = failures + 1 if fetched.status == FetchStatus.FAILED else 0
            yield fetched
            found = found or path.exists()
            missing = missing + 1 if found and fetched.status == FetchStatus.UNPUBLISHED else 0
            if failures == FAILURES_IN_A_ROW or missing == MISSING_IN_A_ROW:
                return


async def _fetch_file(
    client: Client, folder_url: str, path: Path, copied_at: datetime | None
) -> Fetched:
    backoff = Backoff(4 * pause_s(folder_url), 60)
    while True:
        try:
            content = await download(client, folder_url, path.name, copied_at)
            break
        except JmafeedError as error:
            asked_s = error.retry_after_s if isinstance(error, RequestError) else 0
            delay_s = max(backoff.next_delay_s(), asked_s)
            if backoff.failures == TRIES:
                await asyncio.sleep(asked_s)  # the pause holds for the next file too
                return Fetched(path, FetchStatus.FAILED, str(error))
            await asyncio.sleep(delay_s)
    if content is None:
        return Fetched(path, FetchStatus.PRESENT if copied_at else FetchStatus.UNPUBLISHED)
    atomic_write_bytes(path, content)
    return Fetched(path, FetchStatus.DOWNLOADED)


async def fetch_stations(settings: DmdataSettings, *, realtime: bool) -> bytes:
    """DMDATA's reply, as the JSON it is."""
    if (key := settings.key()) is None:
        raise JmafeedError("stations come from DMDATA: set dmdata.api_key or dmdata.api_key_file")
    async with Client.open("fetch") as client:
        try:
            return await Api(client, settings, key, []).stations(realtime=realtime)
        except RequestError as error:
            raise JmafeedError(f"cannot download the stations: {error}") from None
