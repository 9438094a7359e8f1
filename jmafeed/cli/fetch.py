"""`jmafeed fetch`: downloads that are made once, outside the daemon."""

from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from jmafeed.cli import imports, options
from jmafeed.errors import JmafeedError
from jmafeed.vocabulary import JST, utc_now

app = typer.Typer()
fetch = typer.Typer(no_args_is_help=True)
app.add_typer(fetch, name="fetch")

DAY = ["%Y-%m-%d"]
Folder = Annotated[
    Path | None,
    typer.Option(
        file_okay=False, help="Where to keep the files. [default: inside the data directory]"
    ),
]


@fetch.callback()
def overview() -> None:
    """Download past bulletins and import them, or download station positions.

    Example: jmafeed fetch daily-lists --from 2024-01-01
    """


@fetch.command("daily-lists")
def daily_lists(
    first: Annotated[datetime, typer.Option("--from", formats=DAY, help="The first day, in JST.")],
    end: Annotated[
        datetime | None,
        typer.Option("--to", formats=DAY, help="The day after the last. [default: today]"),
    ] = None,
    folder: Folder = None,
) -> None:
    """Download JMA's daily lists, one a second, and import them. Run it again to resume.

    Example: jmafeed fetch daily-lists --from 2024-01-01 --to 2025-01-01
    """
    from jmafeed.sources.bulletin_files import daily_list_name, days

    today = utc_now().astimezone(JST).date()
    wanted = days(first.date(), min(end.date(), today) if end else today)
    if not wanted:
        raise typer.BadParameter("must be before --to, and before today", param_hint="--from")
    settings = options.settings()
    folder = folder or settings.data_dir / "downloads" / "daily-lists"
    _fetch_and_import(settings.daily_list.url, list(map(daily_list_name, wanted)), folder)


@fetch.command()
def bulletins(
    first_year: Annotated[int, typer.Argument(min=1919, help="The first year.")],
    last_year: Annotated[
        int | None, typer.Argument(help="The last year. [default: the newest published]")
    ] = None,
    folder: Folder = None,
    url: Annotated[
        str | None, typer.Option(help="A mirror of JMA's folder of hYYYY.zip files.")
    ] = None,
) -> None:
    """Download JMA's final bulletins, and import them. Run it again to resume.

    Example: jmafeed fetch bulletins 2000 2023
    """
    from jmafeed.sources.bulletin_files import final_bulletin_names
    from jmafeed.sources.settings import JMA_FINAL_BULLETINS

    this_year = utc_now().year
    years = range(first_year, min(this_year if last_year is None else last_year, this_year) + 1)
    if not years:
        raise typer.BadParameter("the first year must not be after the last, or in the future")
    names = sorted({name for year in years for name in final_bulletin_names(year)})
    folder = folder or options.settings().data_dir / "downloads" / "bulletins"
    _fetch_and_import(url or JMA_FINAL_BULLETINS, names, folder)


@fetch.command()
def stations(
    out: Annotated[Path, typer.Option(dir_okay=False, help="The JSON file to write.")],
    realtime: Annotated[
        bool, typer.Option("--realtime", help="The stations of real-time intensity (VXSE47).")
    ] = False,
) -> None:
    """Download the positions of intensity stations from DMDATA, which forbids passing them on.

    Example: jmafeed fetch stations --out stations.json
    """
    import asyncio

    from jmafeed.sources.fetching import fetch_stations

    out.write_bytes(asyncio.run(fetch_stations(options.settings().dmdata, realtime=realtime)))


def _fetch_and_import(url: str, names: list[str], folder: Path) -> None:
    import asyncio

    from rich.console import Console
    from rich.progress import Progress

    from jmafeed.sources.fetching import fetch_files

    with Progress(console=Console(stderr=True), transient=True) as progress:
        bar = progress.add_task("Downloading", total=len(names))
        tally = asyncio.run(fetch_files(url, names, folder, lambda: progress.advance(bar)))
    for name, cause in tally.failed.items():
        typer.echo(f"{name}: {cause}", err=True)
    if tally.unpublished:
        shown = ", ".join(tally.unpublished[:5]) + (", ..." if tally.unpublished[5:] else "")
        typer.echo(f"Not published: {shown}", err=True)
    typer.echo(
        f"{folder}: {len(tally.downloaded)} downloaded, {len(tally.present)} already there, "
        f"{len(tally.unpublished)} not published, {len(tally.failed)} failed",
        err=True,
    )
    if tally.downloaded or tally.present:
        imports.import_paths([folder])
    elif not tally.failed:
        raise JmafeedError(f"none of these files is published at {url}")
    if tally.failed:
        raise JmafeedError("some downloads failed: run the same command again to retry them")
