"""`jmafeed renewal`."""

import json
from typing import Annotated

import typer

from jmafeed.api.forecasts import renewal as api

app = typer.Typer()


@app.command()
def renewal(
    mean_years: Annotated[
        float | None, typer.Option(metavar="Y", help="The mean interval between earthquakes.")
    ] = None,
    aperiodicity: Annotated[
        float | None, typer.Option(metavar="A", help="The intervals' deviation over their mean.")
    ] = None,
    last: Annotated[str | None, typer.Option(metavar="DATE", help="The last earthquake.")] = None,
    dates: Annotated[
        list[str] | None,
        typer.Option(
            metavar="DATE",
            help="Every known earthquake, repeated or with commas. They supply what is not stated.",
        ),
    ] = None,
    start: Annotated[
        str | None, typer.Option(metavar="DATE", help="By default now. UTC unless stated.")
    ] = None,
    years: Annotated[float, typer.Option(metavar="N", help="The length of the window.")] = 30,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON.")] = False,
) -> None:
    """Give the chance of a recurring earthquake, by Brownian passage time and by Poisson.

    With --mean-years alone, it gives only the Poisson probability. It needs no catalog.

    \b
    Example:
      jmafeed renewal --mean-years 37.1 --aperiodicity 0.177 --last 1978-06-12 \\
        --start 2011-01-01 --years 10
    """
    report = api.renewal(
        mean_years=mean_years,
        aperiodicity=aperiodicity,
        last=last,
        dates=dates,
        start=start,
        years=years,
    )
    print(json.dumps(report, allow_nan=False) if as_json else report.as_text())
