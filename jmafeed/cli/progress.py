"""A progress bar on stderr, for work that reports its stages."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def progress_bar() -> Iterator[Callable[[str, float], None]]:
    """Gives a function of what is being done and how much of it is, from 0 to 1."""
    from rich.console import Console
    from rich.progress import BarColumn, Progress, TaskProgressColumn, TextColumn, TimeElapsedColumn
    from rich.table import Column

    from jmafeed.service.logs import printable

    console = Console(stderr=True, soft_wrap=True)  # messages above the bar stay one line each
    columns = BarColumn(20), TaskProgressColumn(), TimeElapsedColumn()
    with Progress(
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
            task, description=printable(doing), completed=min(done, 0.999)
        )
