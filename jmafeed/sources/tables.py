"""JMA's reference tables: where each is downloaded from, and which the daemon keeps fresh."""

from collections.abc import Awaitable, Callable
from enum import StrEnum

from yarl import URL

from jmafeed.network.client import Reply
from jmafeed.network.policy import RequestError
from jmafeed.network.urls import same_origin
from jmafeed.sources.settings import JMA_EPICENTRE_NAMES, JMA_FEED, JMA_STATIONS, SourceSettings

# Ten times the larger table. Retries of this much still take little of the day's byte budget.
MAX_DOWNLOAD_BYTES = 4 * 2**20

# Takes a URL, and the most bytes to accept.
Get = Callable[[str, int], Awaitable[Reply]]


class ReferenceTable(StrEnum):
    """Each value is the command that imports a file of it."""

    STATIONS = "stations"
    EPICENTRE_NAMES = "epicentre-names"


_JMA_URLS = {
    ReferenceTable.STATIONS: JMA_STATIONS,
    ReferenceTable.EPICENTRE_NAMES: JMA_EPICENTRE_NAMES,
}


def table_urls(settings: SourceSettings, mirror: str | None = None) -> dict[ReferenceTable, str]:
    """Each table's URL: as configured, or under JMA's name for it in the folder `mirror`."""
    if mirror:
        return {table: str(URL(mirror) / URL(url).name) for table, url in _JMA_URLS.items()}
    return {
        ReferenceTable.STATIONS: settings.tables.stations_url,
        ReferenceTable.EPICENTRE_NAMES: settings.tables.epicentre_names_url,
    }


def refreshed_urls(settings: SourceSettings) -> dict[ReferenceTable, str]:
    """Those that the daemon downloads. It asks JMA for one only if it polls JMA's own feed."""
    if not (settings.tables.enabled and settings.atom.enabled):
        return {}
    polls_jma = same_origin(URL(settings.atom.url), URL(JMA_FEED))
    return {
        table: url
        for table, url in table_urls(settings).items()
        if polls_jma or url != _JMA_URLS[table]
    }


async def download_table(get: Get, url: str) -> bytes:
    """A table's bytes, not yet checked. Raises `RequestError`, which names the URL."""
    try:
        return (await get(url, MAX_DOWNLOAD_BYTES)).body
    except RequestError as error:
        cause = f"cannot download {url}: {error}"
        raise RequestError(cause, error.status, error.retry_after_s) from None
