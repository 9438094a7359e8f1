"""Why a statistic has no value."""

from jmafeed.errors import JmafeedError


class NoEstimateError(JmafeedError):
    """These earthquakes do not support the estimate. The message is the reason.

    `advice` about a flag ends the message, and is kept apart so that a chart can leave it out.
    """

    def __init__(self, reason: str, advice: str = "") -> None:
        super().__init__(f"{reason}; {advice}" if advice else reason)
        self.reason = reason


def require(found: int, needed: int, what: str, purpose: str) -> None:
    if found < needed:
        raise NoEstimateError(f"too few {what} for {purpose}: {found}, and it needs {needed}")
