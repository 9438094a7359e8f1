"""Importing JMA's epicentre names, and downloading both of its reference tables."""

from collections.abc import Iterator
from pathlib import Path

from jmafeed.api.admin.fetch import checked_url
from jmafeed.api.admin.stations import store_station_table
from jmafeed.api.data import CatalogData
from jmafeed.catalog.write.epicentre_names import store_epicentre_names
from jmafeed.database.blocking import run_blocking
from jmafeed.domain.rows import Network
from jmafeed.network.client import Client
from jmafeed.network.policy import RequestError
from jmafeed.sources.tables import ReferenceTable, download_table, table_urls
from jmafeed.tables.documents import TableError, read_bounded
from jmafeed.tables.epicentre_names import read_epicentre_names
from jmafeed.tables.stations import read_stations


def import_epicentre_names(data: CatalogData, file: Path) -> int:
    """Store the names in a copy of JMA's `epi.json`. Returns how many there are."""
    return _store(data, ReferenceTable.EPICENTRE_NAMES, read_bounded(file), str(file))


def fetch_tables(
    data: CatalogData, mirror: str | None = None
) -> Iterator[tuple[ReferenceTable, int | str]]:
    """Download and store each table. Yields it with its number of rows, or with why it failed."""
    urls = table_urls(data.settings, mirror and checked_url(mirror))
    for table, url in urls.items():
        try:
            yield table, _store(data, table, run_blocking(_download(url)), url)
        except (RequestError, TableError) as error:
            yield table, str(error)


async def _download(url: str) -> bytes:
    async with Client.open("fetch") as client:
        return await download_table(lambda at, most: client.request("GET", at, max_bytes=most), url)


def _store(data: CatalogData, table: ReferenceTable, raw: bytes, name: str) -> int:
    if table is ReferenceTable.STATIONS:
        stations = store_station_table(data, read_stations(raw, name), Network.INTENSITY)
        return len(stations.stations) + len(stations.named)
    names = read_epicentre_names(raw, name)
    data.write(lambda connection: store_epicentre_names(connection, names))
    return len(names)
