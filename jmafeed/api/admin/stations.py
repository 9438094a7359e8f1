"""Importing station positions."""

from pathlib import Path

from jmafeed.api.data import CatalogData, run_blocking
from jmafeed.catalog.write.stations import store_stations
from jmafeed.domain.rows import Network
from jmafeed.sources.bulletins.fetching import fetch_stations
from jmafeed.tables.stations import StationTable, StationTableError, read_stations


def import_stations(
    data: CatalogData, file: Path | None, network: Network | None
) -> tuple[StationTable, Network]:
    """Store the stations in `file`, or without one DMDATA's. Returns them, and their network."""
    if file is None:
        reply = fetch_stations(data.settings.dmdata, realtime=network is Network.REALTIME)
        table = read_stations(run_blocking(reply), "DMDATA's reply")
    else:
        table = read_stations(file.read_bytes(), str(file))
        if network and table.network and network is not table.network:
            raise StationTableError(f"{file} is DMDATA's list of {table.network} stations")
    chosen = network or (table.network if file else None) or Network.INTENSITY
    data.write(lambda connection: store_stations(connection, chosen, table.stations))
    return table, chosen
