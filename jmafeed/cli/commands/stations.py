"""`jmafeed stations`."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from jmafeed.cli.flags.options import settings, with_catalog
from jmafeed.domain.rows import Network

app = typer.Typer()


@app.command()
def stations(
    file: Annotated[
        Path | None,
        typer.Argument(
            exists=True, dir_okay=False, help="CSV or JSON with code, latitude and longitude."
        ),
    ] = None,
    dmdata: Annotated[
        bool, typer.Option("--dmdata", help="Take them from DMDATA's parameter service instead.")
    ] = False,
    network: Annotated[
        Network | None,
        typer.Option(help="Whose codes: VXSE53's stations or VXSE47's. [default: intensity]"),
    ] = None,
) -> None:
    """Import station positions, which the intensity and realtime charts need.

    Example: jmafeed stations stations.csv
    """
    import asyncio

    from jmafeed.catalog.write.stations import store_stations
    from jmafeed.sources.bulletins.fetching import fetch_stations
    from jmafeed.tables.stations import StationTableError, read_stations

    if dmdata == (file is not None):
        raise typer.BadParameter("give either a FILE or --dmdata")
    if file is None:
        reply = fetch_stations(settings().dmdata, realtime=network is Network.REALTIME)
        table = read_stations(asyncio.run(reply), "DMDATA's reply")
    else:
        table = read_stations(file.read_bytes(), str(file))
        if network and table.network and network is not table.network:
            raise StationTableError(f"{file} is DMDATA's list of {table.network} stations")
    chosen = network or (table.network if file else None) or Network.INTENSITY
    with_catalog(lambda connection: store_stations(connection, chosen, table.stations))
    if table.unplaced:
        print(f"No position is given for: {', '.join(table.unplaced)}", file=sys.stderr)
    print(f"{len(table.stations):,} {chosen} stations")
