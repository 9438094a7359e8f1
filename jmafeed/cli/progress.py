"""A progress bar on stderr, for work that reports its stages."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, TaskProgressColumn, TextColumn, TimeElapsedColumn
from rich.progress import Progress as RichProgress
from rich.table import Column

from jmafeed.domain.printable import escape_unprintable
from jmafeed.domain.progress import Progress


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Gives a function of what is being done and how much of it is, from 0 to 1."""

    # The bar needs the control characters that `sys.stderr` escapes. Messages stay one line each.
    console = Console(file=sys.__stderr__, soft_wrap=True)
    columns = BarColumn(20), TaskProgressColumn(), TimeElapsedColumn()
    with RichProgress(
        *columns,
        # What is left of the line, so that a long name is cut and the bar is not.
        TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True, ratio=1)),
        expand=True,
        console=console,
        transient=True,
        redirect_stdout=False,
        disable=not console.is_terminal,
    ) as progress:
        task = progress.add_task("starting", total=1)
        yield lambda doing, done: progress.update(
            task, description=escape_unprintable(doing), completed=min(done, 0.999)
        )
