"""When the worker fits a model again. A live backtest follows the same rule."""

from datetime import timedelta

# Parameters drift slowly, unless there is much more to learn from.
REFIT_DAYS = 30
REFIT_AFTER_GROWTH = 1.2


def is_fresh(
    age: timedelta, earthquakes_then: int, earthquakes_now: int, refit_days: int = REFIT_DAYS
) -> bool:
    """Whether a fit still serves a round that starts `age` after the end of what it learned."""
    has_grown = earthquakes_now > earthquakes_then * REFIT_AFTER_GROWTH
    return not has_grown and age < timedelta(refit_days)
