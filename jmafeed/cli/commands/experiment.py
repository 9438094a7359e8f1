"""Making, testing and entering forecasts, and the worker that does so unasked."""

import json
import sys
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jmafeed.cli.commands import worker
from jmafeed.cli.flags.options import settings, with_catalog
from jmafeed.cli.flags.reading import with_read_options
from jmafeed.cli.progress import progress_bar

if TYPE_CHECKING:
    from jmafeed.bulletin.options import ReadOptions
    from jmafeed.domain.hypocentres import Hypocentres
    from jmafeed.domain.progress import Progress
    from jmafeed.forecast.grid.gridded import GriddedForecast

app = typer.Typer()


def parse_date(text: str) -> datetime:
    from jmafeed.domain.selection import parse_time

    try:
        time: datetime = parse_time(text)
    except ValueError as error:
        raise typer.BadParameter(str(error)) from None
    if not 1900 <= time.year < 2200:
        raise typer.BadParameter("the year is not between 1900 and 2199")
    return time


ForecastFile = Annotated[
    Path,
    typer.Argument(metavar="FILE", dir_okay=False, help="ForecastML or gridded ASCII, or gzipped."),
]
CatalogFiles = Annotated[
    list[Path] | None,
    typer.Option(metavar="FILE", help="Use this, not the database: whatever `import` reads."),
]
RegionName = Annotated[
    str,
    typer.Option(parser=str.lower, metavar="NAME", help="alljapan, mainland, kanto or kanto3d."),
]
ClassName = Annotated[
    str,
    typer.Option("--class", parser=str.lower, metavar="NAME", help="1day, 3month, 1year or 3year."),
]
Nodes = Annotated[Path | None, typer.Option(metavar="FILE", help="The region's official cells.")]
LayerKm = Annotated[
    float | None, typer.Option(metavar="KM", help="Another thickness of depth layers.")
]
Weights = Annotated[
    Path | None,
    typer.Option(metavar="FILE", help="Reweight cells by rows of `lon lat [depth_km] weight`."),
]
Start = Annotated[
    datetime | None,
    typer.Option(parser=parse_date, metavar="DATE", help="For gridded ASCII that states no dates."),
]
End = Annotated[
    datetime | None, typer.Option(parser=parse_date, metavar="DATE", help="Its end, exclusive.")
]


@app.command()
@with_read_options
def forecast(
    model: Annotated[
        str, typer.Option(metavar="NAME", help="etas, uniform, ri10k (any radius), ri10k-fitb.")
    ],
    region: RegionName,
    class_name: ClassName,
    start: Annotated[
        datetime,
        typer.Option(parser=parse_date, metavar="DATE", help="UTC unless it says otherwise."),
    ],
    read_options: "ReadOptions",
    out: worker.Out = None,
    nodes: Nodes = None,
    cell_deg: Annotated[
        float | None, typer.Option("--cell-degrees", metavar="DEG", help="Another cell size.")
    ] = None,
    layer_km: LayerKm = None,
    weights: Weights = None,
    catalog: CatalogFiles = None,
) -> None:
    """Write one forecast as ForecastML, learning only from before its start.

    \b
    Example:
      jmafeed forecast --model ri10k --region kanto --class 3month --start 2024-02-01
    """
    from jmafeed.domain.vocabulary import utc_now
    from jmafeed.forecast.errors import ForecastError
    from jmafeed.forecast.formats.files import default_name, write_forecast
    from jmafeed.forecast.grid.japan import region_named
    from jmafeed.forecast.grid.rounds import Round
    from jmafeed.forecast.grid.weights import read_weights, reweighted
    from jmafeed.forecast.models.registry import make_forecast, model_named, normalize_model_name

    try:
        model_named(model := normalize_model_name(model))
        cells = region_named(region, cell_deg=cell_deg, layer_km=layer_km)
        round = Round.of(cells, class_name, start)
    except ForecastError as error:
        raise typer.BadParameter(str(error)) from None
    if nodes:
        cells = region_named(region, nodes=nodes, cell_deg=cell_deg, layer_km=layer_km)
    factors = read_weights(weights, cells) if weights else None

    with progress_bar() as progress:
        past = load_earthquakes(catalog, read_options, progress, endtime=start)
        progress(f"fitting {model}", 0)
        made = make_forecast(model, past, replace(round, region=cells))
        made = made if factors is None else reweighted(made, factors)
        out = out or default_name(made)
        write_forecast(replace(made, issued_at=utc_now()), out, progress)
    _tell(
        f"{out}: {model} expects {made.expected:.4g} earthquakes of M{made.magnitudes.first:.1f} "
        f"and above in {cells.label}, {made.window}"
    )


@app.command()
@with_read_options
def evaluate(
    file: ForecastFile,
    read_options: "ReadOptions",
    against: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Another forecast, for the T and W tests.")
    ] = None,
    catalog: CatalogFiles = None,
    weights: Weights = None,
    start: Start = None,
    end: End = None,
    simulations: Annotated[
        int, typer.Option(min=1, max=1_000_000, metavar="N", help="Catalogs drawn for each test.")
    ] = 1000,
    seed: Annotated[int, typer.Option(min=0, metavar="N", help="Of those draws.")] = 0,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")] = False,
) -> None:
    """Run the CSEP tests on a forecast file. A rejected forecast still exits with 0.

    \b
    Example:
      jmafeed evaluate csep.etas.xml --against csep.ri10k.xml --json
    """
    from jmafeed.domain.vocabulary import utc_now
    from jmafeed.forecast.evaluation import suite as evaluation
    from jmafeed.forecast.evaluation import summary
    from jmafeed.forecast.formats.files import read_forecast
    from jmafeed.forecast.grid.weights import read_weights, reweighted

    with progress_bar() as progress:
        tested = _read(file, start, end, progress)
        if weights:
            tested = reweighted(tested, read_weights(weights, tested.region))
        other = read_forecast(against, tested.window, progress) if against else None
        first, last = tested.window
        earthquakes = load_earthquakes(
            catalog, read_options, progress, starttime=first, endtime=last
        )
        progress("testing", 0)
        now = utc_now()
        is_simulated = catalog and (earthquakes.time_s > now.timestamp()).any()
        result = evaluation.evaluate(
            tested,
            earthquakes,
            other,
            now=None if is_simulated else now,
            simulations=simulations,
            seed=seed,
        )
    print(json.dumps(result.as_json(), allow_nan=False) if as_json else summary.as_text(result))
    for caveat in summary.caveats(result):
        _tell(f"provisional: {caveat}")


@app.command()
def submit(file: ForecastFile, start: Start = None, end: End = None) -> None:
    """Enter an outside forecast in the experiment, and print its id.

    It is frozen, and a worker scores it. If its window has begun, it is marked retrospective.

    Example: jmafeed submit csep.mymodel.xml
    """
    from jmafeed.database.connections import Connection
    from jmafeed.domain.vocabulary import utc_now
    from jmafeed.experiment import submission
    from jmafeed.experiment.store.forecasts import forecast_row

    experiment = settings().experiment
    with progress_bar() as progress:
        given = _read(file, start, end, progress)

    async def enter(connection: Connection) -> None:
        row = await forecast_row(connection, await submission.submit(connection, experiment, given))
        print(row["id"])
        mark = "retrospective, as its window had begun" if row["retrospective"] else "in time"
        region = worker.region_label(row)
        _tell(f"forecast {row['id']}: {given.model} for {region}, {given.window}; {mark}")
        if not await submission.gets_a_gain(connection, experiment, row, utc_now()):
            _tell("no round that is run here has its cells, magnitudes and window: it gets no gain")

    with_catalog(enter)


app.add_typer(worker.app)


def load_earthquakes(
    files: list[Path] | None, options: "ReadOptions", progress: "Progress", **period: datetime
) -> "Hypocentres":
    """All that the files hold, or else the database's within `period`."""
    if files:
        from jmafeed.catalog.query.files import read_catalog

        return read_catalog(files, options, progress)
    if stated := options.model_dump(exclude_defaults=True):
        flag = "--" + next(iter(stated)).replace("_", "-")
        raise typer.BadParameter(
            "it says how to read --catalog; for the database, give it to `import`", param_hint=flag
        )
    from jmafeed.catalog.query.hypocentres import load_hypocentres
    from jmafeed.domain.selection import select

    progress("reading the catalog", 0)
    return with_catalog(lambda connection: load_hypocentres(connection, select(**period)))


def _read(
    file: Path, start: datetime | None, end: datetime | None, progress: "Progress"
) -> "GriddedForecast":
    from jmafeed.forecast.formats.files import read_forecast
    from jmafeed.forecast.grid.schedule import Window

    window = Window(start, end) if start and end and start < end else None
    if (start or end) and not window:
        raise typer.BadParameter("give both, the end after the start", param_hint="--start, --end")
    read = read_forecast(file, window, progress)
    if window and read.window != window:
        raise typer.BadParameter(f"{file} is for {read.window}", param_hint="--start, --end")
    return read


def _tell(line: str) -> None:
    from jmafeed.service.logs import printable

    print(printable(line), file=sys.stderr)
