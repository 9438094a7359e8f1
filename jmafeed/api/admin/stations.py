"""Importing station positions."""

import io
from pathlib import Path

from jmafeed.api.data import CatalogData
from jmafeed.catalog.write.station_history import add_stations
from jmafeed.catalog.write.stations import store_named_stations, store_stations
from jmafeed.database.blocking import run_blocking
from jmafeed.domain.rows import Network
from jmafeed.sources.bulletins.fetching import fetch_stations
from jmafeed.tables.documents import read_bounded
from jmafeed.tables.station_history import is_station_history, read_station_history
from jmafeed.tables.stations import StationTable, StationTableError, read_stations


def import_stations(
    data: CatalogData, file: Path | None, network: Network | None
) -> tuple[StationTable, Network]:
    """Store the stations in `file`, or without one DMDATA's. Returns them, and their network."""
    if file is None:
        reply = fetch_stations(data.settings.dmdata, realtime=network is Network.REALTIME)
        table = read_stations(run_blocking(reply), "DMDATA's reply")
    elif is_station_history(io.BytesIO(raw := read_bounded(file))):
        if network is Network.REALTIME:
            raise StationTableError(f"{file} is JMA's list of {Network.INTENSITY} stations")
        history = read_station_history(raw, str(file))
        data.write(lambda connection: add_stations(connection, history.stations))
        return history, Network.INTENSITY
    else:
        table = read_stations(raw, str(file))
        if network and table.network and network is not table.network:
            raise StationTableError(f"{file} is DMDATA's list of {table.network} stations")
    chosen = network or (table.network if file else None) or Network.INTENSITY
    return store_station_table(data, table, chosen), chosen


def store_station_table(data: CatalogData, table: StationTable, network: Network) -> StationTable:
    """Store stations under their codes, or else under their names. Returns them as stored."""
    if not table.named:
        data.write(lambda connection: store_stations(connection, network, table.stations))
        return table
    if network is not Network.INTENSITY:
        raise StationTableError(f"a table of {network} stations needs a column of codes")
    stored = data.write(lambda connection: store_named_stations(connection, table.named))
    return stored._replace(unplaced=stored.unplaced + table.unplaced)
