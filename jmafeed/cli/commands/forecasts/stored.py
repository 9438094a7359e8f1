"""`jmafeed forecasts`."""

import sys
from pathlib import Path
from typing import Annotated

import typer
from pydantic_core import to_json

from jmafeed.api.forecasts.forecast import save
from jmafeed.api.forecasts.stored import stored_forecast, stored_forecasts
from jmafeed.cli.configured import catalog_data
from jmafeed.cli.flags.forecasts import ForecastOutFlag
from jmafeed.cli.progress import progress_bar
from jmafeed.domain.printable import escape_unprintable

app = typer.Typer()


@app.command()
def forecasts(
    id: Annotated[
        int | None, typer.Argument(metavar="ID", help="Write this forecast to a file.")
    ] = None,
    out: ForecastOutFlag = None,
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
        _list(ended, as_json)


def _write(id: int, out: Path | None) -> None:
    forecast = stored_forecast(catalog_data(), id)
    with progress_bar() as progress:
        path = save(forecast, out, progress)
    _note(f"{path}: {forecast.model} for {forecast.region.label}, {forecast.window}")


def _list(ended: bool, as_json: bool) -> None:
    found = stored_forecasts(catalog_data(), ended=ended)
    if as_json:
        print(to_json(found.rows).decode())
    elif found.rows:
        print(found.as_text())
    if found.problems:
        kind, subject, cause = found.problems[0]
        _note(f"jobs held up: {len(found.problems)}, such as the {kind} job {subject!r}: {cause}")
    if not found.rows:
        none = (
            "no forecasts" if ended else "no current forecasts (--all lists those that have ended)"
        )
        _note(f"{none}; `jmafeed run` or `jmafeed worker` issues them")


def _note(line: str) -> None:
    print(escape_unprintable(line), file=sys.stderr)
