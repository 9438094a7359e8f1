"""The flags that tune an estimator, in `stats` and in `plot`."""

from typing import Annotated

import typer

Mainshock = Annotated[
    str | None, typer.Option(metavar="TIME", help="For the Omori law. [default: the largest]")
]
MaxDistance = Annotated[
    float | None,
    typer.Option(
        metavar="KM", help="Longest distance fitted for the fractal dimension. [default: 10]"
    ),
]
WindowEvents = Annotated[
    int | None,
    typer.Option(metavar="N", help="Earthquakes in each window of b over time; at least 50."),
]
CellDegrees = Annotated[
    float | None, typer.Option(metavar="DEG", help="Completeness in cells of this size.")
]
