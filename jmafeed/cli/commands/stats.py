"""`jmafeed stats`, and the flags that tune an estimator there and in `plot`."""

import json
from collections.abc import Callable
from datetime import datetime
from typing import TYPE_CHECKING, Annotated

import typer

from jmafeed.cli.commands.experiment import parse_date
from jmafeed.cli.flags.filters import with_filters
from jmafeed.cli.flags.options import with_catalog
from jmafeed.cli.progress import progress_bar

if TYPE_CHECKING:
    from jmafeed.database.connections import Connection
    from jmafeed.domain.hypocentres import Hypocentres
    from jmafeed.domain.selection import Selection

app = typer.Typer()


def number_between(low: float, high: float) -> Callable[[str], float]:
    """A flag's parser. typer's own `min` and `max` let "nan" through."""

    def parse(text: str) -> float:
        try:
            if low <= (value := float(text)) <= high:
                return value
        except ValueError:
            pass
        raise typer.BadParameter(f"{text!r} is not a number from {low:g} to {high:g}")

    return parse


Mainshock = Annotated[
    datetime | None,
    typer.Option(
        parser=parse_date,
        metavar="TIME",
        help="For the Omori law. [default: the largest]",
    ),
]
MaxDistance = Annotated[
    float | None,
    typer.Option(
        parser=number_between(0.1, 10_000),
        metavar="KM",
        help="Longest distance fitted for the fractal dimension. [default: 10]",
    ),
]
WindowEvents = Annotated[
    int | None,
    typer.Option(min=50, metavar="N", help="Earthquakes in each window of b over time."),
]
CellDegrees = Annotated[
    float | None,
    typer.Option(
        parser=number_between(0.01, 10), metavar="DEG", help="Completeness in cells of this size."
    ),
]


@app.command()
@with_filters
def stats(
    selection: "Selection",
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
    from jmafeed.catalog.query.contents import is_synthetic, why_none
    from jmafeed.catalog.query.hypocentre_list import count_over_8
    from jmafeed.catalog.query.hypocentres import load_hypocentres
    from jmafeed.seismicity.caveats import SYNTHETIC
    from jmafeed.seismicity.fractal import DEFAULT_MAX_DISTANCE_KM
    from jmafeed.seismicity.period import Period
    from jmafeed.seismicity.report import as_text
    from jmafeed.seismicity.summary import summarize

    async def load(connection: "Connection") -> tuple["Hypocentres", int, list[str]]:
        hypocentres = await load_hypocentres(connection, selection)
        notes = [SYNTHETIC.en] if await is_synthetic(connection) else []
        if len(hypocentres) == 0:
            notes.append(f"Nothing is selected: {await why_none(connection, selection)}.")
        return hypocentres, await count_over_8(connection, selection), notes

    with progress_bar() as show:
        show("reading", 0)
        hypocentres, over_8, notes = with_catalog(load)
        show("estimating", 0.5)
        summary = summarize(
            hypocentres,
            Period.of(hypocentres, selection.starttime, selection.endtime),
            min_magnitude=selection.minmagnitude,
            over_8=over_8,
            mainshock=mainshock,
            max_distance_km=max_distance_km or DEFAULT_MAX_DISTANCE_KM,
            window_events=window_events,
            cell_degrees=cell_degrees,
        )
    summary["notes"][:0] = notes
    print(json.dumps(summary, allow_nan=False) if as_json else as_text(summary))
