"""`jmafeed forecast`."""

import sys
from typing import Annotated

import typer

from jmafeed.api.forecasts import forecast as api
from jmafeed.bulletin.options import ReadOptions
from jmafeed.cli.configured import catalog_data
from jmafeed.cli.flags import forecasts as flags
from jmafeed.cli.flags.reading import with_read_options
from jmafeed.cli.progress import progress_bar
from jmafeed.domain.printable import escape_unprintable

app = typer.Typer()


@app.command()
@with_read_options
def forecast(
    model: Annotated[
        str,
        typer.Option(
            metavar="NAME",
            help="etas, hist-etas, uniform, ri10k (any radius), ri10k-fitb, or module:Class.",
        ),
    ],
    region: flags.RegionFlag,
    class_name: flags.ClassFlag,
    start: Annotated[str, typer.Option(metavar="DATE", help="UTC unless it says otherwise.")],
    read_options: ReadOptions,
    out: flags.ForecastOutFlag = None,
    nodes: flags.NodesFlag = None,
    cell_degrees: Annotated[
        float | None, typer.Option(metavar="DEG", help="Another cell size.")
    ] = None,
    layer_km: flags.LayerKmFlag = None,
    weights: flags.WeightsFlag = None,
    renewal: flags.RenewalFlag = None,
    learn_until: Annotated[
        str | None, typer.Option(metavar="DATE", help="Learn only from before then.")
    ] = None,
    catalog: flags.CatalogFiles = None,
) -> None:
    """Write one forecast as ForecastML, learning only from before its start.

    \b
    Example:
      jmafeed forecast --model ri10k --region kanto --class 3month --start 2024-02-01
    """
    data = catalog_data(catalog, read_options)
    with progress_bar() as progress:
        made = api.forecast(
            data,
            model,
            region=region,
            class_=class_name,
            start=start,
            nodes=nodes,
            cell_degrees=cell_degrees,
            layer_km=layer_km,
            weights=weights,
            renewal=renewal,
            learn_until=learn_until,
            progress=progress,
        )
        path = api.save(made, out, progress)
    print(escape_unprintable(f"{path}: {made}"), file=sys.stderr)
