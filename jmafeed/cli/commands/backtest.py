"""`jmafeed backtest`."""

import json
from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING, Annotated

import typer

from jmafeed.cli.commands.experiment import (
    CatalogFiles,
    ClassName,
    LayerKm,
    Nodes,
    RegionName,
    load_earthquakes,
    parse_date,
)
from jmafeed.cli.flags.reading import with_read_options
from jmafeed.cli.progress import progress_bar

if TYPE_CHECKING:
    from jmafeed.bulletin.options import ReadOptions

app = typer.Typer()


@app.command()
@with_read_options
def backtest(
    model: Annotated[
        list[str], typer.Option(metavar="NAME", help="etas, ri10k, ...; several sweep the radius.")
    ],
    region: RegionName,
    class_name: ClassName,
    start: Annotated[
        datetime,
        typer.Option(
            "--from", parser=parse_date, metavar="DATE", help="Rounds starting from then, UTC."
        ),
    ],
    end: Annotated[
        datetime, typer.Option("--to", parser=parse_date, metavar="DATE", help="And before then.")
    ],
    read_options: "ReadOptions",
    against: Annotated[
        str, typer.Option(metavar="NAME", help="The model that gains are measured over.")
    ] = "uniform",
    nodes: Nodes = None,
    cell_degrees: Annotated[
        list[str] | None,
        typer.Option(metavar="DEG", help="Another cell size; several sweep the resolution."),
    ] = None,
    layer_km: LayerKm = None,
    catalog: CatalogFiles = None,
    refit_days: Annotated[
        int, typer.Option(min=1, max=36_500, metavar="DAYS", help="Fit again after this long.")
    ] = 30,
    workers: Annotated[
        int | None,
        typer.Option(min=1, max=1024, metavar="N", help="Local processes; by default one a core."),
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
    from jmafeed.forecast.backtest import report as backtest_report
    from jmafeed.forecast.backtest.run import Plan, run_backtest
    from jmafeed.forecast.errors import ForecastError
    from jmafeed.forecast.grid.japan import region_named
    from jmafeed.forecast.grid.schedule import Window
    from jmafeed.forecast.models.registry import normalize_model_name

    models = tuple(dict.fromkeys(map(normalize_model_name, _listed(model))))
    against, sizes = normalize_model_name(against), _cell_sizes(cell_degrees)
    if not models:
        raise typer.BadParameter("name at least one model", param_hint="--model")
    if end <= start:
        raise typer.BadParameter("it must be after --from", param_hint="--to")
    if nodes and len(sizes) > 1:
        raise typer.BadParameter(
            "a list of nodes has one size of cell", param_hint="--cell-degrees"
        )
    if workers and scheduler:
        raise typer.BadParameter("a Dask cluster has its own workers", param_hint="--workers")
    try:
        regions = tuple(region_named(region, cell_deg=size, layer_km=layer_km) for size in sizes)
        plan = Plan(models, against, regions, class_name, Window(start, end), refit_days)
    except ForecastError as error:
        raise typer.BadParameter(str(error)) from None
    if nodes:
        official = region_named(region, nodes=nodes, cell_deg=sizes[0], layer_km=layer_km)
        plan = replace(plan, regions=(official,))

    with progress_bar() as progress:
        earthquakes = load_earthquakes(
            catalog, read_options, progress, endtime=plan.windows[-1].end
        )
        result = run_backtest(
            plan, earthquakes, workers=workers, scheduler=scheduler, progress=progress
        )
    if as_json:
        print(json.dumps(backtest_report.as_json(result), allow_nan=False))
    else:
        print(backtest_report.as_text(result))


def _listed(given: list[str]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(",".join(given).replace(",", " ").split()))


def _cell_sizes(given: list[str] | None) -> list[float | None]:
    try:
        return [float(size) for size in _listed(given or [])] or [None]
    except ValueError:
        raise typer.BadParameter("write them like 0.05,0.1", param_hint="--cell-degrees") from None
