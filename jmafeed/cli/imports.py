"""Importing telegrams and bulletins."""

import sys
from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from jmafeed.cli.options import with_catalog
from jmafeed.cli.progress import progress_bar
from jmafeed.cli.reading import with_read_options
from jmafeed.cli.status import describe_coverage

if TYPE_CHECKING:
    from jmafeed.bulletin.options import ReadOptions
    from jmafeed.catalog.database import Connection
    from jmafeed.ingest.files import Result

app = typer.Typer()


@app.command("import")
@with_read_options
def import_command(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH...", exists=True, help="Files, folders, zip or tar archives."),
    ],
    read_options: "ReadOptions",
) -> None:
    """Add telegrams and bulletins to the catalog. The format is found from the content.

    Each file goes in whole or not at all, and importing it twice changes nothing.

    Example: jmafeed import telegrams/ h2023.zip
    """
    import_paths(paths, read_options)


def import_paths(paths: list[Path], options: "ReadOptions | None" = None) -> None:
    """Import, print the closing count, and exit with 1 if anything was rejected."""
    from jmafeed.archives import members
    from jmafeed.bulletin.options import ReadOptions
    from jmafeed.ingest.files import import_file

    counts: Counter[str] = Counter()

    async def import_all(connection: "Connection") -> None:
        with progress_bar() as progress:
            total = sum(1 for _ in members(paths))
            for done, member in enumerate(members(paths)):

                def step(stage: str, share: float, done: int = done) -> None:
                    whole = (done + (share + (stage == "linking")) / 2) / total
                    progress(f"{stage} file {done + 1:,} of {total:,}", whole)

                step("reading", 0)
                result = await import_file(connection, member, options or ReadOptions(), step)
                counts[result.outcome] += 1
                _tell(result)

    with_catalog(import_all, writes=True)
    print(
        f"{counts['accepted']} new, {counts['repeated']} repeated, "
        f"{counts['ignored']} ignored, {counts['rejected']} rejected"
    )
    if counts["rejected"]:
        raise typer.Exit(1)


def _tell(result: "Result") -> None:
    from jmafeed.service.logs import printable

    lines = result.problem.split("\n") if result.problem else []
    if result.bulletin:
        summary, coverage, skipped = result.bulletin
        lines += [
            *skipped,
            f"{summary.name}: {summary.line_count:,} {summary.quality} origins, "
            f"{summary.linked:,} linked, {summary.superseded:,} older ones dropped; "
            f"covers {describe_coverage(coverage)}",
        ]
    for line in lines:
        print(printable(line), file=sys.stderr)
