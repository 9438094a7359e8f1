"""How a long fit reports on itself, since `Model.fit` takes no argument for that."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from jmafeed.domain.progress import Progress, no_progress

_progress: ContextVar[Progress] = ContextVar("fit_progress", default=no_progress)


@contextmanager
def reporting_fits_to(progress: Progress) -> Iterator[None]:
    """Pass on what the fits of this thread report."""
    token = _progress.set(progress)
    try:
        yield
    finally:
        _progress.reset(token)


def report_fit(doing: str, done: float) -> None:
    _progress.get()(doing, done)
