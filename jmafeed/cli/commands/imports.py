"""Importing telegrams and bulletins."""

import sys
from collections import Counter
from collections.abc import Callable
from datetime import datetime
from pathlib import Path, PurePath
from typing import TYPE_CHECKING, Annotated

import typer

from jmafeed.cli.commands.status import describe_coverage
from jmafeed.cli.flags.options import with_catalog
from jmafeed.cli.flags.reading import with_read_options
from jmafeed.cli.progress import progress_bar
from jmafeed.domain.vocabulary import JST
from jmafeed.errors import JmafeedError

if TYPE_CHECKING:
    from jmafeed.bulletin.options import ReadOptions
    from jmafeed.database.connections import Connection
    from jmafeed.files.archives import Member
    from jmafeed.ingest.files import ImportResult

app = typer.Typer()

# A file's own transaction takes about as long as reading this much of a bulletin.
_COMMIT_AS_BYTES = 20_000


@app.command("import")
@with_read_options
def import_command(
    paths: Annotated[
        list[Path],
        typer.Argument(metavar="PATH", exists=True, help="Files, folders, zip or tar archives."),
    ],
    read_options: "ReadOptions",
) -> None:
    """Add telegrams and bulletins to the catalog. The format is found from the content.

    Each file goes in whole or not at all, and importing it twice changes nothing. A file that is
    rejected is named with the cause. The rest are still imported, and the exit status is 1.

    \b
    Examples:
      jmafeed import telegrams/ h2023.zip
      jmafeed import catalog.csv --time-zone JST
    """
    import_paths(paths, read_options)


@app.command()
def withdraw(
    bulletin: Annotated[
        str, typer.Argument(help="Its file's name, or its id in the view jmafeed.bulletins.")
    ],
) -> None:
    """Take back a bulletin that was imported by mistake. What it superseded returns.

    The catalog's history keeps it, and it can be imported again.

    Example: jmafeed withdraw catalog.csv
    """
    from jmafeed.catalog.write.bulletins import withdraw_bulletin

    with progress_bar() as show:
        done = with_catalog(lambda each: withdraw_bulletin(each, bulletin, show), writes=True)
    print(f"earthquakes removed: {done.superseded:,}; restored or changed: {done.updated:,}")


def import_paths(paths: list[Path], options: "ReadOptions | None" = None) -> None:
    """Import, print the closing count, and exit with 1 if anything was rejected."""
    from jmafeed.bulletin.options import ReadOptions
    from jmafeed.files.archives import members
    from jmafeed.ingest.files import import_file

    counts: Counter[str] = Counter()

    async def import_all(connection: "Connection") -> None:
        with progress_bar() as show:
            bar = _Bar(show, paths)
            for member in members(paths):
                bar.begin(member)
                result = await import_file(connection, member, options or ReadOptions(), bar.step)
                counts[result.outcome] += 1
                _tell(member.name, result)

    try:
        with_catalog(import_all, writes=True)
    finally:
        # Also when interrupted: the files before that are in.
        if counts:
            print(
                f"{counts['accepted']} new, {counts['repeated']} repeated, "
                f"{counts['ignored']} ignored, {counts['rejected']} rejected"
            )
    if not counts:
        raise JmafeedError(f"there is no file to import in {', '.join(map(str, paths))}")
    if counts["rejected"]:
        raise typer.Exit(1)


class _Bar:
    """One bar for all the files, in which each has a share by its size."""

    def __init__(self, show: Callable[[str, float], None], paths: list[Path]) -> None:
        from jmafeed.files.archives import members

        self._show, self._name = show, ""
        self._before = self._weight = 0
        # A pipe can be read only once.
        self._total = sum(map(_weight, members(path for path in paths if not path.is_fifo())))

    def begin(self, member: "Member") -> None:
        self._before += self._weight
        self._name, self._weight = PurePath(member.name).name, _weight(member)
        self._total = max(self._total, self._before + self._weight)
        self.step("reading", 0)

    def step(self, stage: str, share: float) -> None:
        of_file = (share + (stage == "linking")) / 2
        self._show(f"{stage} {self._name}", (self._before + self._weight * of_file) / self._total)


def _weight(member: "Member") -> int:
    return (member.size or 0) + _COMMIT_AS_BYTES


def _tell(path: str, result: "ImportResult") -> None:
    from jmafeed.service.logs import printable

    lines = list(result.notes)
    if result.bulletin:
        summary = result.bulletin.summary
        found = f"{path}: {summary.format}, {summary.line_count:,} {summary.quality} origin"
        found += "" if summary.line_count == 1 else "s"
        if result.bulletin.ends:
            found += " from {} to {}".format(*map(_in_jst, result.bulletin.ends))
        lines += [found, f"  covers {describe_coverage(result.bulletin.coverage)}"]
        if summary.linked:
            lines.append(f"  origins linked as one earthquake: {summary.linked:,}")
        if summary.superseded:
            lines.append(f"  earthquakes superseded, as it lacks them: {summary.superseded:,}")
    for line in lines:
        print(printable(line), file=sys.stderr)


def _in_jst(time: datetime) -> str:
    return time.astimezone(JST).isoformat(timespec="minutes")
