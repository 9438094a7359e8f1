"""Importing telegrams and bulletins."""

import sys
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from datetime import datetime
from pathlib import Path
from typing import Annotated

import typer

from jmafeed.api.admin.imports import import_paths
from jmafeed.bulletin.options import ReadOptions
from jmafeed.catalog.write.bulletins import Imported
from jmafeed.catalog.write.withdrawal import withdraw_bulletin
from jmafeed.cli.configured import catalog_data
from jmafeed.cli.flags.reading import with_read_options
from jmafeed.cli.progress import progress_bar
from jmafeed.cli.wording import describe_coverage
from jmafeed.domain.agencies import JMA
from jmafeed.domain.plurals import plural
from jmafeed.domain.printable import escape_unprintable
from jmafeed.domain.vocabulary import JST
from jmafeed.ingest.files import ImportResult

app = typer.Typer()


@app.command("import")
@with_read_options
def import_command(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH", exists=True, help="Files, folders, zip or tar archives."),
    ],
    read_options: ReadOptions,
) -> None:
    """Add telegrams and bulletins to the catalog. The format is found from the content.

    Each file goes in whole or not at all, and importing it twice changes nothing. A file that is
    rejected is named with the cause. The rest are still imported, and the exit status is 1.

    \b
    Examples:
      jmafeed import telegrams/ h2023.zip
      jmafeed import catalog.csv --time-zone JST
    """
    import_and_report(paths, read_options)


@app.command()
def withdraw(
    bulletin: Annotated[
        str,
        typer.Argument(
            help="The path that `import` took, a file's name, or an id in jmafeed.bulletins."
        ),
    ],
) -> None:
    """Take back a bulletin that was imported by mistake. What it superseded returns.

    A folder or an archive stands for every bulletin that came from it.
    The catalog's history keeps it, and it can be imported again.

    Example: jmafeed withdraw catalog.csv
    """

    with progress_bar() as show:
        done = catalog_data().write(lambda each: withdraw_bulletin(each, bulletin, show))
    for each in done:
        print(
            escape_unprintable(f"withdrew bulletin {each.bulletin_id}, {each.name}"),
            file=sys.stderr,
        )
    removed, updated = sum(x.superseded for x in done), sum(x.updated for x in done)
    print(f"earthquakes removed: {removed:,}; restored or changed: {updated:,}")


def import_and_report(paths: list[Path], options: ReadOptions, *, sum_up: bool = False) -> None:
    """Import, print the closing count, and exit with 1 if anything was rejected.

    With `sum_up`, one line describes all the bulletins. A file is named only for its notes.
    """
    counts: Counter[str] = Counter()
    bulletins: list[Imported] = []

    def receive(path: str, result: ImportResult) -> None:
        counts[result.outcome] += 1
        _tell(result.notes)
        if result.bulletin and sum_up:
            bulletins.append(result.bulletin)
        elif result.bulletin:
            coverage = f"  covers {describe_coverage(result.bulletin.coverage)}"
            _tell([f"{path}: {_found([result.bulletin])}", coverage, *_effects([result.bulletin])])

    try:
        with progress_bar() as progress:
            import_paths(catalog_data(), paths, options, receive, progress)
    finally:
        # Also when interrupted: the files before that are in.
        if bulletins:
            _tell([f"{plural(len(bulletins), 'file')}: {_found(bulletins)}", *_effects(bulletins)])
        if counts:
            print(
                f"{counts['accepted']} new, {counts['repeated']} repeated, "
                f"{counts['ignored']} ignored, {counts['rejected']} rejected"
            )
    if counts["rejected"]:
        raise typer.Exit(1)


def _found(bulletins: Sequence[Imported]) -> str:
    """What these bulletins hold. They are of one format and agency."""
    first = bulletins[0].summary
    count = sum(each.summary.line_count for each in bulletins)
    found = f"{first.format}, {plural(count, f'{first.quality} origin')}"
    found += "" if first.agency == JMA else f" of {first.agency}"
    if ends := [time for each in bulletins for time in each.ends]:
        found += f" from {_in_jst(min(ends))} to {_in_jst(max(ends))}"
    return found


def _effects(bulletins: Sequence[Imported]) -> Iterator[str]:
    if linked := sum(each.summary.linked for each in bulletins):
        yield f"  origins linked as one earthquake: {linked:,}"
    if superseded := sum(each.summary.superseded for each in bulletins):
        yield f"  earthquakes superseded, as it lacks them: {superseded:,}"


def _tell(lines: Iterable[str]) -> None:
    for line in lines:
        print(escape_unprintable(line), file=sys.stderr)


def _in_jst(time: datetime) -> str:
    return time.astimezone(JST).isoformat(timespec="minutes")
