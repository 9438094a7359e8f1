"""How slow work reports on itself."""

from collections.abc import Callable

# Told what is being done, and how much of that is, from 0 to 1.
Progress = Callable[[str, float], None]


def no_progress(doing: str, done: float) -> None:
    """For a caller that shows no progress."""
