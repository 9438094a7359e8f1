"""`jmafeed evaluate`."""

import json
import sys
from pathlib import Path
from typing import Annotated

import typer

from jmafeed.api.forecasts import evaluate as api
from jmafeed.bulletin.options import ReadOptions
from jmafeed.cli.configured import catalog_data
from jmafeed.cli.flags import forecasts as flags
from jmafeed.cli.flags.reading import with_read_options
from jmafeed.cli.progress import progress_bar
from jmafeed.forecast.evaluation.consistency import SEED, SIMULATIONS

app = typer.Typer()


@app.command()
@with_read_options
def evaluate(
    file: flags.ForecastFile,
    read_options: ReadOptions,
    against: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Another forecast, for the T and W tests.")
    ] = None,
    catalog: flags.CatalogFiles = None,
    weights: flags.WeightsFlag = None,
    start: flags.FileStartFlag = None,
    end: flags.FileEndFlag = None,
    simulations: Annotated[
        int, typer.Option(metavar="N", help="Catalogs drawn for each test.")
    ] = SIMULATIONS,
    seed: Annotated[int, typer.Option(metavar="N", help="The seed of those draws.")] = SEED,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")] = False,
) -> None:
    """Run the CSEP tests on a forecast file. A rejected forecast still exits with 0.

    \b
    Example:
      jmafeed evaluate csep.etas.xml --against csep.ri10k.xml --json
    """
    data = catalog_data(catalog, read_options)
    with progress_bar() as progress:
        report = api.evaluate(
            data,
            file,
            against=against,
            weights=weights,
            start=start,
            end=end,
            simulations=simulations,
            seed=seed,
            progress=progress,
        )
    print(json.dumps(report, allow_nan=False) if as_json else report.as_text())
    for caveat in report.caveats:
        print(f"provisional: {caveat}", file=sys.stderr)
