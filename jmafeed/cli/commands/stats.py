"""`jmafeed stats`."""

import json
from typing import Annotated

import typer

from jmafeed.api.stats import stats as estimate
from jmafeed.cli.configured import catalog_data
from jmafeed.cli.flags.filters import Filters, with_filters
from jmafeed.cli.flags.tuning import CellDegrees, Mainshock, MaxDistance, WindowEvents
from jmafeed.cli.progress import progress_bar
from jmafeed.seismicity.report import as_text

app = typer.Typer()


@app.command()
@with_filters
def stats(
    filters: Filters,
    as_json: Annotated[
        bool, typer.Option("--json", help="Print JSON, with b and completeness over time too.")
    ] = False,
    mainshock: Mainshock = None,
    max_distance_km: MaxDistance = None,
    window_events: WindowEvents = None,
    cell_degrees: CellDegrees = None,
) -> None:
    """Count, b-value, completeness, Omori decay, fractal dimension, energy and moment.

    --minmagnitude is the cut-off for b. Without it, completeness is estimated.

    Example: jmafeed stats --area kanto --minmagnitude 2.5 --json
    """
    keywords = filters | {
        "mainshock": mainshock,
        "max_distance_km": max_distance_km,
        "window_events": window_events,
        "cell_degrees": cell_degrees,
    }
    with progress_bar() as progress:
        summary = estimate(catalog_data(), keywords, progress)
    print(json.dumps(summary, allow_nan=False) if as_json else as_text(summary))
