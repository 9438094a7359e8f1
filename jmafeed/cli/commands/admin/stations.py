"""`jmafeed stations` and `epicentre-names`: importing reference tables."""

import sys
from pathlib import Path
from typing import Annotated

import typer

from jmafeed.api.admin.reference_tables import import_epicentre_names
from jmafeed.api.admin.stations import import_stations
from jmafeed.cli.configured import catalog_data
from jmafeed.domain.rows import Network

app = typer.Typer()


@app.command()
def stations(
    file: Annotated[
        Path | None,
        typer.Argument(
            exists=True,
            dir_okay=False,
            help="CSV or JSON with code or name, latitude and longitude.",
        ),
    ] = None,
    dmdata: Annotated[
        bool, typer.Option("--dmdata", help="Take them from DMDATA's parameter service instead.")
    ] = False,
    network: Annotated[
        Network | None,
        typer.Option(help="The stations of VXSE53, or those of VXSE47. [default: intensity]"),
    ] = None,
) -> None:
    """Import station positions, which the intensity and realtime charts need.

    `jmafeed fetch tables` downloads JMA's own list.

    Example: jmafeed stations stations.csv
    """
    if dmdata == (file is not None):
        raise typer.BadParameter("give either a FILE or --dmdata")
    table, chosen = import_stations(catalog_data(), file, network)
    if table.unplaced:
        print(f"No position is given for: {', '.join(table.unplaced)}", file=sys.stderr)
    by_name = ", to be matched by name" if table.named else ""
    print(f"{len(table.stations) + len(table.named):,} {chosen} stations{by_name}")


@app.command("epicentre-names")
def epicentre_names(
    file: Annotated[
        Path, typer.Argument(exists=True, dir_okay=False, help="A copy of JMA's epi.json.")
    ],
) -> None:
    """Import JMA's English names of epicentral regions, for the page, charts and exports.

    `jmafeed fetch tables` downloads them.

    Example: jmafeed epicentre-names epi.json
    """
    print(f"{import_epicentre_names(catalog_data(), file):,} epicentre names")
