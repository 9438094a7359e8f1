"""Why a statistic has no value."""

from jmafeed.errors import JmafeedError


class NoEstimateError(JmafeedError):
    """These earthquakes do not support the estimate. The message is the reason."""


def require(found: int, needed: int, what: str, purpose: str) -> None:
    if found < needed:
        raise NoEstimateError(f"too few {what} for {purpose}: {found}, and it needs {needed}")
