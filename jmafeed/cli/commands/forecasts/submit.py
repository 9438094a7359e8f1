"""`jmafeed submit`."""

import sys

import typer

from jmafeed.api.forecasts import stored
from jmafeed.cli.configured import catalog_data
from jmafeed.cli.flags import forecasts as flags
from jmafeed.cli.progress import progress_bar
from jmafeed.forecast.grid.outlines import region_label

app = typer.Typer()


@app.command()
def submit(
    file: flags.ForecastFile, start: flags.FileStartFlag = None, end: flags.FileEndFlag = None
) -> None:
    """Enter an outside forecast in the experiment, and print its id.

    It is frozen, and a worker scores it. If its window has begun, it is marked retrospective.

    Example: jmafeed submit csep.mymodel.xml
    """
    data = catalog_data()
    with progress_bar() as progress:
        row, gets_a_gain = stored.submit(data, file, start=start, end=end, progress=progress)
    print(row.id)
    region = region_label(row.region, row.approximate_region)
    mark = "retrospective, as its window had begun" if row.retrospective else "in time"
    print(f"forecast {row.id}: {row.model} for {region}, {row.window}; {mark}", file=sys.stderr)
    if not gets_a_gain:
        print(
            "no round that is run here has its cells, magnitudes and window: it gets no gain",
            file=sys.stderr,
        )
