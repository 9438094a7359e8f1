"""`jmafeed fetch`: bringing in the years before the daemon started."""

from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jmafeed.cli.commands import imports
from jmafeed.cli.flags import options
from jmafeed.cli.progress import progress_bar
from jmafeed.domain.vocabulary import JST, utc_now
from jmafeed.errors import JmafeedError

if TYPE_CHECKING:
    from jmafeed.sources.bulletins.fetching import Fetched

app = typer.Typer()
fetch = typer.Typer(no_args_is_help=True)
app.add_typer(fetch, name="fetch")

DAY = ["%Y-%m-%d"]
# JMA adds months to its newest bulletin, and revises old ones, under the same names.
BULLETIN_FRESH_FOR = timedelta(days=1)

Folder = Annotated[
    Path | None,
    typer.Option(
        file_okay=False,
        metavar="DIR",
        help="Where to keep the files. [default: downloads/ in the data directory]",
    ),
]


@fetch.callback()
def overview() -> None:
    """Download JMA's past bulletins and daily lists, and import them.

    Example: jmafeed fetch daily-lists --from 2024-01-01
    """


@fetch.command()
def bulletins(
    first_year: Annotated[int, typer.Argument(min=1919, metavar="FIRST", help="The first year.")],
    last_year: Annotated[
        int | None,
        typer.Argument(metavar="LAST", help="The last year. [default: the newest published]"),
    ] = None,
    folder: Folder = None,
    url: Annotated[
        str | None, typer.Option(metavar="URL", help="A mirror of JMA's folder of hYYYY.zip files.")
    ] = None,
) -> None:
    """Download JMA's final bulletins, and import them. Run it again to resume or update.

    Example: jmafeed fetch bulletins 2000 2023
    """
    from jmafeed.sources.bulletins.files import final_bulletin_names
    from jmafeed.sources.settings import JMA_FINAL_BULLETINS, check_url

    this_year = utc_now().year
    years = range(first_year, min(this_year if last_year is None else last_year, this_year) + 1)
    if not years:
        raise typer.BadParameter("the first year must not be after the last, or in the future")
    try:
        url = check_url(url or JMA_FINAL_BULLETINS)
    except ValueError as error:
        raise typer.BadParameter(str(error), param_hint="--url") from None
    names = {name for year in years for name in final_bulletin_names(year)}
    advice = "The time since the last bulletin is in `jmafeed fetch daily-lists`."
    _import(_download(url, names, folder, BULLETIN_FRESH_FOR), url, advice)


@fetch.command("daily-lists")
def daily_lists(
    first: Annotated[
        datetime, typer.Option("--from", formats=DAY, metavar="DATE", help="The first day, in JST.")
    ],
    end: Annotated[
        datetime | None,
        typer.Option(
            "--to", formats=DAY, metavar="DATE", help="The day after the last. [default: today]"
        ),
    ] = None,
    folder: Folder = None,
) -> None:
    """Download JMA's daily lists, one a second, and import them. Run it again to resume.

    Example: jmafeed fetch daily-lists --from 2024-01-01 --to 2025-01-01
    """
    from jmafeed.sources.bulletins.files import daily_list_name, days

    today = utc_now().astimezone(JST).date()
    names = set(map(daily_list_name, days(first.date(), min(end.date(), today) if end else today)))
    if not names:
        raise typer.BadParameter("must be before --to, and before today", param_hint="--from")
    url = options.settings().daily_list.url
    advice = "A list takes about two days, and older years are in `jmafeed fetch bulletins`."
    _import(_download(url, names, folder, timedelta.max), url, advice)


def _download(
    url: str, names: set[str], folder: Path | None, fresh_for: timedelta
) -> list["Fetched"]:
    """What became of each file that was tried, oldest first."""
    import asyncio

    from jmafeed.database.embedded.server import prepare_data_dir
    from jmafeed.sources.bulletins.fetching import FetchStatus, fetch_files

    data_dir = options.settings().data_dir
    if folder is None:
        prepare_data_dir(data_dir)
        folder = data_dir / "downloads"
    paths = [folder / name for name in sorted(names, reverse=True)]
    tried: list[Fetched] = []

    async def download() -> None:
        with progress_bar() as progress:
            async for fetched in fetch_files(url, paths, fresh_for):
                tried.append(fetched)
                progress(f"{fetched.path.name} {fetched.fate}", len(tried) / len(paths))

    asyncio.run(download())
    counts = Counter(fetched.fate for fetched in tried)
    summary = ", ".join(f"{counts[fate]} {fate}" for fate in FetchStatus)
    if untried := len(paths) - len(tried):
        summary += f"; stopped at {tried[-1].path.name}, with {untried} older ones not tried"
    typer.echo(f"{folder}: {summary}", err=True)
    return tried[::-1]


def _import(tried: list["Fetched"], url: str, advice: str) -> None:
    """Import the files that are at hand, and tell of the others."""
    from jmafeed.sources.bulletins.fetching import FetchStatus

    failed = [fetched for fetched in tried if fetched.fate == FetchStatus.FAILED]
    for fetched in failed:
        typer.echo(f"cannot download {fetched.path.name}: {fetched.cause}", err=True)
    if names := [fetched.path.name for fetched in tried if fetched.fate == FetchStatus.UNPUBLISHED]:
        shown = names if len(names) <= 6 else [*names[:3], "...", *names[-3:]]
        typer.echo(f"Not published: {', '.join(shown)}. {advice}", err=True)
    if at_hand := [fetched.path for fetched in tried if fetched.path.exists()]:
        imports.import_paths(at_hand)
    if failed:
        raise JmafeedError(f"downloads from {url} failed: run the same command again to carry on")
    if not at_hand:
        raise JmafeedError(f"none of these files is published at {url}")
