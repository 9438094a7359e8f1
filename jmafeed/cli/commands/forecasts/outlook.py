"""`jmafeed outlook`."""

import json
import sys
from typing import Annotated

import typer

from jmafeed.api.forecasts import outlook as api
from jmafeed.bulletin.options import ReadOptions
from jmafeed.cli.configured import catalog_data
from jmafeed.cli.flags import forecasts as flags
from jmafeed.cli.flags.filters import Filters, with_area_filters
from jmafeed.cli.flags.reading import with_read_options
from jmafeed.cli.progress import progress_bar
from jmafeed.domain.printable import escape_unprintable

app = typer.Typer()


@app.command()
@with_read_options
@with_area_filters
def outlook(
    filters: Filters,
    read_options: ReadOptions,
    start: Annotated[
        str | None, typer.Option(metavar="TIME", help="By default now. UTC unless stated.")
    ] = None,
    days: Annotated[float, typer.Option(metavar="N", help="The length of the window.")] = 7,
    minmagnitude: Annotated[float, typer.Option(metavar="M", help="Count this and above.")] = 5,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
    model: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="Take the expected number from a model of `forecast`."),
    ] = None,
    region: Annotated[
        str | None, typer.Option(metavar="NAME", help="That model's region; by default alljapan.")
    ] = None,
    nodes: flags.NodesFlag = None,
    catalog: flags.CatalogFiles = None,
) -> None:
    """Give the chance of an earthquake in an area, and how many there may be.

    It learns only from before the start. With no area, it is for all of Japan. This is research
    output: it is not a warning, and not JMA's.

    \b
    Example:
      jmafeed outlook --area noto --days 7 --minmagnitude 5
    """
    with progress_bar() as progress:
        report = api.outlook(
            catalog_data(catalog, read_options),
            model,
            filters,
            progress,
            start=start,
            days=days,
            minmagnitude=minmagnitude,
            region=region,
            nodes=nodes,
        )
    print(json.dumps(report, allow_nan=False) if as_json else report.as_text())
    for caveat in report.caveats:
        print(escape_unprintable(caveat), file=sys.stderr)
