"""`jmafeed fetch` and `backfill`: bringing in the past."""

from collections import Counter
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from jmafeed.api.admin.backfill import backfill as run_backfill
from jmafeed.api.admin.fetch import (
    FetchPlan,
    download,
    plan_bulletins,
    plan_daily_lists,
    plan_intensities,
    plan_mechanisms,
)
from jmafeed.api.admin.reference_tables import fetch_tables
from jmafeed.bulletin.options import ReadOptions
from jmafeed.cli.commands.admin.imports import import_and_report
from jmafeed.cli.configured import catalog_data, settings
from jmafeed.cli.progress import progress_bar
from jmafeed.domain.printable import escape_unprintable
from jmafeed.errors import JmafeedError
from jmafeed.sources.bulletins.fetching import Fetched, FetchStatus

app = typer.Typer()
fetch = typer.Typer(no_args_is_help=True)
app.add_typer(fetch, name="fetch")

DAY = ["%Y-%m-%d"]

FirstYear = Annotated[int, typer.Argument(min=1919, metavar="FIRST", help="The first year.")]
LastYear = Annotated[
    int | None,
    typer.Argument(metavar="LAST", help="The last year. [default: the newest published]"),
]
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
    first_year: FirstYear,
    last_year: LastYear = None,
    folder: Folder = None,
    url: Annotated[
        str | None, typer.Option(metavar="URL", help="A mirror of JMA's folder of hYYYY.zip files.")
    ] = None,
) -> None:
    """Download JMA's final bulletins, and import them. Run it again to resume or update.

    Example: jmafeed fetch bulletins 2000 2023
    """
    plan = plan_bulletins(first_year, last_year, url)
    advice = "The time since the last bulletin is in `jmafeed fetch daily-lists`."
    _import(_download(plan, folder), plan.url, advice)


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
    plan = plan_daily_lists(settings(), first.date(), end.date() if end else None)
    advice = "A list takes about two days, and older years are in `jmafeed fetch bulletins`."
    _import(_download(plan, folder), plan.url, advice, sum_up=True)


@fetch.command()
def intensities(
    first_year: FirstYear,
    last_year: LastYear = None,
    folder: Folder = None,
    url: Annotated[
        str | None, typer.Option(metavar="URL", help="A mirror of JMA's folder of iYYYY.zip files.")
    ] = None,
) -> None:
    """Download JMA's yearly files of intensities at stations, and import them.

    Their list of stations comes with them. Run it again to resume or update.

    Example: jmafeed fetch intensities 1995 2022
    """
    plan = plan_intensities(first_year, last_year, url)
    _import(_download(plan, folder), plan.url, "JMA publishes each year a few years late.")


@fetch.command()
def mechanisms(
    first_year: FirstYear,
    last_year: LastYear = None,
    folder: Folder = None,
    url: Annotated[
        str | None,
        typer.Option(metavar="URL", help="A mirror of JMA's folder that holds cmt/ and mech/."),
    ] = None,
) -> None:
    """Download JMA's monthly files of focal mechanisms, and import them.

    These are its moment tensors and first-motion solutions. Run it again to resume or update.

    Example: jmafeed fetch mechanisms 2016 2023
    """
    plans = plan_mechanisms(first_year, last_year, url)
    tried = [fetched for plan in plans for fetched in _download(plan, folder)]
    urls = " and ".join(plan.url for plan in plans)
    _import(tried, urls, "JMA publishes them with its final bulletin, which comes late.")


@fetch.command()
def tables(
    url: Annotated[
        str | None,
        typer.Option(
            metavar="URL", help="A folder with copies of JMA's stations.json and epi.json."
        ),
    ] = None,
) -> None:
    """Download JMA's station positions and English epicentre names, and import them.

    A daemon on JMA's own feed does this by itself, once a week.

    Example: jmafeed fetch tables
    """
    failed = []
    for table, outcome in fetch_tables(catalog_data(), url):
        what = table.replace("-", " ")
        if isinstance(outcome, int):
            typer.echo(f"{outcome:,} {what}")
        else:
            typer.echo(escape_unprintable(outcome), err=True)
            failed.append(what)
    if failed:
        raise JmafeedError(f"the stored {' and '.join(failed)} are unchanged")


@fetch.command()
def layers(
    url: Annotated[
        str | None, typer.Option(metavar="URL", help="A folder with copies of the three files.")
    ] = None,
) -> None:
    """Download prefectures, trenches and active faults, and store them for every map.

    Example: jmafeed fetch layers
    """
    failures = []
    # Layers are cut with numpy, which the other downloads do without.
    from jmafeed.api.admin.layers import fetch_layers

    for outcome in fetch_layers(catalog_data(), url):
        if isinstance(outcome, JmafeedError):
            failures.append(str(outcome))
        else:
            typer.echo(f"{outcome.name}: {outcome.attribution}")
    if failures:
        raise JmafeedError("; ".join(failures))


@app.command()
def backfill(
    first: Annotated[
        datetime, typer.Option("--from", formats=DAY, metavar="DATE", help="The first day, in JST.")
    ],
) -> None:
    """Fetch again what the sources still offer, from a day on, and wait until it is stored.

    A running daemon does the work, and carries on if you stop this command. The exit status is 1
    if a source fails with something left to fetch.

    Example: jmafeed backfill --from 2024-01-01
    """
    with progress_bar() as progress:
        behind = run_backfill(settings(), first.date(), progress)
    for each in behind:
        cause = "" if each.ok else f"; {each.detail}"
        typer.echo(escape_unprintable(f"{each.name}: {each.missing}{cause}"), err=True)
    if not all(each.ok for each in behind):
        raise JmafeedError("not everything was fetched: run this again, or leave it to the daemon")
    rest = " The daemon fetches the rest." if behind else ""
    typer.echo(f"Fetched what the sources offer from {first:%Y-%m-%d} on.{rest}")


def _download(plan: FetchPlan, folder: Path | None) -> list[Fetched]:
    """What became of each file that was tried, oldest first."""
    with progress_bar() as progress:
        folder, tried, untried = download(settings(), plan, folder, progress)
    counts = Counter(fetched.status for fetched in tried)
    summary = ", ".join(f"{counts[status]} {status}" for status in FetchStatus)
    if untried:
        summary += f"; stopped at {tried[0].path.name}, with {untried} older ones not tried"
    typer.echo(f"{folder}: {summary}", err=True)
    return tried


def _import(tried: list[Fetched], url: str, advice: str, *, sum_up: bool = False) -> None:
    """Import the files that are at hand, and tell of the others."""
    failed = [fetched for fetched in tried if fetched.status == FetchStatus.FAILED]
    for fetched in failed:
        typer.echo(f"cannot download {fetched.path.name}: {fetched.cause}", err=True)
    if names := [
        fetched.path.name for fetched in tried if fetched.status == FetchStatus.UNPUBLISHED
    ]:
        shown = names if len(names) <= 6 else [*names[:3], "...", *names[-3:]]
        typer.echo(f"Not published: {', '.join(shown)}. {advice}", err=True)
    if at_hand := [fetched.path for fetched in tried if fetched.path.exists()]:
        import_and_report(at_hand, ReadOptions(), sum_up=sum_up)
    if failed:
        raise JmafeedError(f"downloads from {url} failed: run the same command again to carry on")
    if not at_hand:
        raise JmafeedError(f"none of these files is published at {url}")
