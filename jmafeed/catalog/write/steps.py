"""Long work in small transactions, of which one that fails must not stop the rest."""

from collections.abc import Awaitable, Callable, Sequence
from typing import TypeVar

from jmafeed.database.connections import Connection, outages
from jmafeed.database.errors import DatabaseUnavailable, StatementFailed
from jmafeed.domain.progress import Progress

T = TypeVar("T")


async def take_steps(
    connection: Connection,
    step: Callable[[Connection, T], Awaitable[None]],
    subjects: Sequence[T],
    doing: str,
    progress: Progress,
) -> list[str]:
    """Take the step for every subject, and describe each failure. Only an outage is raised."""
    failures = []
    for done, subject in enumerate(subjects, 1):
        try:
            with outages(connection):
                await step(connection, subject)
        except Exception as error:
            if isinstance(error, DatabaseUnavailable) and not isinstance(error, StatementFailed):
                raise
            failures.append(f"{doing} of {subject}: {type(error).__name__}: {error}")
        progress(doing, done / len(subjects))
    return failures
