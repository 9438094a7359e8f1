"""The flags that the forecast commands share."""

from pathlib import Path
from typing import Annotated

import typer

from jmafeed.forecast.grid.outlines import REGIONS
from jmafeed.forecast.grid.schedule import CLASSES

ForecastFile = Annotated[
    Path,
    typer.Argument(
        metavar="FILE", dir_okay=False, help="ForecastML, gridded ASCII or CSV; or gzipped."
    ),
]
CatalogFiles = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Any file that `import` reads, in place of the database."),
]
RegionFlag = Annotated[str, typer.Option(metavar="NAME", help=f"One of {', '.join(REGIONS)}.")]
ClassFlag = Annotated[
    str, typer.Option("--class", metavar="NAME", help=f"One of {', '.join(CLASSES)}.")
]
NodesFlag = Annotated[
    Path | None, typer.Option(metavar="FILE", help="The region's official cells.")
]
LayerKmFlag = Annotated[
    float | None, typer.Option(metavar="KM", help="Another thickness of depth layers.")
]
WeightsFlag = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Reweight cells by rows of `lon lat [depth_km] weight`."),
]
RenewalFlag = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Add the sources of great earthquakes in this TOML file."),
]
FileStartFlag = Annotated[
    str | None, typer.Option(metavar="DATE", help="For a gridded file that states no dates.")
]
FileEndFlag = Annotated[
    str | None, typer.Option(metavar="DATE", help="That file's end, exclusive.")
]
ForecastOutFlag = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="By default csep.<model>.xml. Also .dat, .gz, or - for stdout."
    ),
]
