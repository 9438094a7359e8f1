"""One-off downloads: past bulletins into a folder, and DMDATA's list of stations."""

import asyncio
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from jmafeed.backoff import Backoff
from jmafeed.errors import JmafeedError
from jmafeed.sources.bulletin_files import download, pause_s
from jmafeed.sources.client import Client, RequestError
from jmafeed.sources.dmdata.api import Api
from jmafeed.sources.settings import DmdataSettings
from jmafeed.sources.state import write_atomically

TRIES = 4
FAILURES_IN_A_ROW = 3  # then it is the server, not the file


@dataclass(slots=True)
class Tally:
    downloaded: list[str] = field(default_factory=list)
    present: list[str] = field(default_factory=list)
    unpublished: list[str] = field(default_factory=list)
    failed: dict[str, str] = field(default_factory=dict)  # with the cause


async def fetch_files(
    folder_url: str, names: list[str], folder: Path, advance: Callable[[], None]
) -> Tally:
    """Download, one at a time, the files that `folder` lacks. None is ever left half-written."""
    tally, failures = Tally(), 0
    async with Client.open("fetch") as client:
        for name in names:
            if (folder / name).exists():
                tally.present.append(name)
            else:
                await _fetch_file(client, folder_url, folder / name, tally)
                failures = failures + 1 if name in tally.failed else 0
                if failures == FAILURES_IN_A_ROW:
                    raise JmafeedError(
                        f"cannot download {name} from {folder_url}: {tally.failed[name]}. "
                        "Run the same command again to carry on from here"
                    )
                await asyncio.sleep(pause_s(folder_url))
            advance()
    return tally


async def _fetch_file(client: Client, folder_url: str, path: Path, tally: Tally) -> None:
    backoff = Backoff(4 * pause_s(folder_url), 60)
    while True:
        try:
            content = await download(client, folder_url, path.name)
            break
        except JmafeedError as error:
            asked_s = error.retry_after_s if isinstance(error, RequestError) else 0
            delay_s = max(backoff.next_delay_s(), asked_s)
            if backoff.failures == TRIES:
                tally.failed[path.name] = str(error)
                return
            await asyncio.sleep(delay_s)
    if content is None:
        tally.unpublished.append(path.name)
    else:
        write_atomically(path, content)
        tally.downloaded.append(path.name)


async def fetch_stations(settings: DmdataSettings, *, realtime: bool) -> bytes:
    """DMDATA's reply, as the JSON it is."""
    if (key := settings.key()) is None:
        raise JmafeedError("stations come from DMDATA: set dmdata.api_key or dmdata.api_key_file")
    async with Client.open("fetch") as client:
        try:
            return await Api(client, settings, key, []).stations(realtime=realtime)
        except RequestError as error:
            raise JmafeedError(f"cannot download the stations: {error}") from None
