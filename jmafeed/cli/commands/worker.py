"""Running the live experiment, and looking at what it has issued."""

import sys
from collections.abc import Iterator, Mapping
from datetime import UTC, datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from jmafeed.cli.flags.options import settings, with_catalog
from jmafeed.cli.progress import progress_bar

if TYPE_CHECKING:
    from jmafeed.database.connections import Connection

app = typer.Typer()

# Below the daemon and the database, so that a forecast never delays a telegram.
NICENESS = 5

Out = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE", help="By default csep.<model>.xml. Also .dat, .gz, or - for stdout."
    ),
]


@app.command()
def worker(
    once: Annotated[bool, typer.Option("--once", help="Do what is due now, then exit.")] = False,
) -> None:
    """Issue and score forecasts until SIGTERM or Ctrl-C. Any number may share one database.

    Example: JMAFEED_DATABASE_URL=postgresql://jmafeed@db/jmafeed jmafeed worker
    """
    import asyncio
    import os
    import signal
    from contextlib import suppress

    # Before numpy loads, since its threads take their priority and number from then.
    os.nice(NICENESS)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    from jmafeed.database.connections import open_database
    from jmafeed.experiment.context import WorkerContext
    from jmafeed.experiment.worker import Worker

    loaded = settings()
    context = WorkerContext.of(loaded.experiment)

    async def run() -> int:
        async with open_database(*loaded.database_location) as database:
            if once:
                return await Worker(database, context).run_once()
            working = asyncio.create_task(Worker(database, context).run())
            for number in (signal.SIGTERM, signal.SIGINT):
                asyncio.get_running_loop().add_signal_handler(number, working.cancel)
            with suppress(asyncio.CancelledError):
                await working
        return 0

    if asyncio.run(run()):
        raise typer.Exit(1)


@app.command()
def forecasts(
    id: Annotated[
        int | None, typer.Argument(metavar="ID", help="Write this forecast to a file.")
    ] = None,
    out: Out = None,
    ended: Annotated[bool, typer.Option("--all", help="Also list those that have ended.")] = False,
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON instead of a table.")] = False,
) -> None:
    """List the experiment's forecasts with their latest scores, or write one out.

    Example: jmafeed forecasts 12 --out frozen.xml
    """
    if id is not None and (ended or as_json):
        raise typer.BadParameter("--all and --json are for the list; give no ID", param_hint="ID")
    if id is not None:
        _write(id, out)
    elif out:
        raise typer.BadParameter("say which forecast to write", param_hint="ID")
    else:
        with_catalog(lambda connection: _list(connection, ended, as_json))


def region_label(row: Mapping[str, Any]) -> str:
    return f"{row['region']}{' (approximate outline)' if row['approximate_region'] else ''}"


def _write(id: int, out: Path | None) -> None:
    from jmafeed.experiment.store.frozen import load_forecast
    from jmafeed.forecast.formats.files import default_name, write_forecast

    forecast = with_catalog(lambda connection: load_forecast(connection, id))
    out = out or default_name(forecast)
    with progress_bar() as progress:
        write_forecast(forecast, out, progress)
    what = f"{forecast.model} for {forecast.region.label}, {forecast.window}"
    print(f"{out}: {what}", file=sys.stderr)


async def _list(connection: "Connection", ended: bool, as_json: bool) -> None:
    from pydantic_core import to_json

    from jmafeed.domain.vocabulary import utc_now
    from jmafeed.experiment.store.forecasts import list_forecasts
    from jmafeed.experiment.store.queue import job_problems
    from jmafeed.service.logs import printable

    rows = await list_forecasts(
        connection, datetime.min.replace(tzinfo=UTC) if ended else utc_now()
    )
    if as_json:
        print(to_json(rows).decode())
    elif rows:
        print("\n".join(_table(rows)))
    problems = await job_problems(connection)
    if problems:
        kind, subject, cause = problems[0]
        first = f"jobs held up: {len(problems)}, such as the {kind} job {subject!r}: {cause}"
        print(printable(first), file=sys.stderr)
    if not rows:
        none = (
            "no forecasts" if ended else "no current forecasts (--all lists those that have ended)"
        )
        print(f"{none}; `jmafeed run` or `jmafeed worker` issues them", file=sys.stderr)


def _table(rows: list[dict[str, Any]]) -> Iterator[str]:
    titles = (
        "id,kind,model,region,class,start (UTC),expected,so far,observed,gain,rejected by,notes"
    )
    table = [titles.split(","), *map(_cells, rows)]
    widths = [max(map(len, column)) for column in zip(*table, strict=True)]
    for cells in table:
        yield "  ".join(map(str.ljust, cells, widths)).rstrip()


def _cells(row: dict[str, Any]) -> list[str]:
    def shown(name: str, format: str = "") -> str:
        return "-" if row[name] is None else f"{row[name]:{format}}"

    passed = {name: test["passed"] for name, test in (row["tests"] or {}).items()}
    rejected = [name for name in ("N", "L", "CL", "M", "S", "T", "W") if passed.get(name) is False]
    return [
        *map(shown, ("id", "kind", "model")),
        region_label(row),
        shown("class"),
        shown("starts_at", "%Y-%m-%d %H:%M"),
        shown("expected", ".4g"),
        shown("expected_so_far", ".4g"),
        shown("observed"),
        shown("information_gain", "+.2f"),
        " ".join(rejected) or ("none" if row["tests"] else "-"),
        ", ".join(mark for mark in ("retrospective", "provisional") if row[mark]),
    ]
