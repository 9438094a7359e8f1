"""`jmafeed backtest`."""

import json
from typing import Annotated

import typer

from jmafeed.api.forecasts import backtest as api
from jmafeed.bulletin.options import ReadOptions
from jmafeed.cli.configured import catalog_data
from jmafeed.cli.flags import forecasts as flags
from jmafeed.cli.flags.reading import with_read_options
from jmafeed.cli.progress import progress_bar
from jmafeed.forecast.models.refitting import REFIT_DAYS
from jmafeed.forecast.models.registry import BASELINE

app = typer.Typer()


@app.command()
@with_read_options
def backtest(
    model: Annotated[
        list[str],
        typer.Option(metavar="NAME", help="etas, ri10k, module:Class, ...; several are compared."),
    ],
    region: flags.RegionFlag,
    class_name: flags.ClassFlag,
    start: Annotated[
        str, typer.Option("--from", metavar="DATE", help="Rounds that start from then on, UTC.")
    ],
    end: Annotated[
        str, typer.Option("--to", metavar="DATE", help="Rounds that start before then.")
    ],
    read_options: ReadOptions,
    against: Annotated[
        str, typer.Option(metavar="NAME", help="The model that gains are measured over.")
    ] = BASELINE,
    nodes: flags.NodesFlag = None,
    cell_degrees: Annotated[
        list[str] | None,
        typer.Option(metavar="DEG", help="Another cell size; several sweep the resolution."),
    ] = None,
    layer_km: flags.LayerKmFlag = None,
    renewal: flags.RenewalFlag = None,
    catalog: flags.CatalogFiles = None,
    live: Annotated[
        bool,
        typer.Option(
            "--live",
            help="Give each forecast only what the service would have known: bulletins two days "
            "late, and since then telegrams or the intensity database.",
        ),
    ] = False,
    refit_days: Annotated[
        int, typer.Option(metavar="DAYS", help="Fit again after this long.")
    ] = REFIT_DAYS,
    workers: Annotated[
        int | None, typer.Option(metavar="N", help="Local processes; by default one a core.")
    ] = None,
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster instead.")
    ] = None,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of tables.")] = False,
) -> None:
    """Forecast and test past rounds, each learning only from before its start.

    --model and --cell-degrees take several values, repeated or with commas.

    \b
    Example:
      jmafeed backtest --model etas,ri10k,ri30k --against uniform --region kanto \\
        --class 3month --from 2022-08-01 --to 2024-05-01
    """
    data = catalog_data(catalog, read_options)
    with progress_bar() as progress:
        report = api.backtest(
            data,
            model,
            region=region,
            class_=class_name,
            from_=start,
            to=end,
            against=against,
            nodes=nodes,
            cell_degrees=cell_degrees,
            layer_km=layer_km,
            renewal=renewal,
            live=live,
            refit_days=refit_days,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
        )
    print(json.dumps(report, allow_nan=False) if as_json else report.as_text())
