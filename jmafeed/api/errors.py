"""The errors for a question that is wrongly put."""

from collections.abc import Iterable
from difflib import get_close_matches

from jmafeed.errors import JmafeedError


class ArgumentError(JmafeedError, ValueError):
    """An argument is unknown, or its value makes no sense. The command line exits with 2.

    `argument` names it as the command line does, such as "--cell-degrees" or "KIND".
    """

    def __init__(self, cause: str, argument: str | None = None) -> None:
        keyword = argument and argument.replace("--", "").replace("-", "_").lower()
        super().__init__(f"{keyword}: {cause}" if keyword else cause)
        self.cause, self.argument = cause, argument


class UnknownKeyword(ArgumentError, TypeError):
    """A keyword that the call does not take. The message offers the nearest one that it does."""

    def __init__(self, keyword: str, known: Iterable[str]) -> None:
        names = sorted(known)
        nearest = get_close_matches(keyword, names, n=1)
        advice = f"did you mean {nearest[0]!r}?" if nearest else f"choose from {', '.join(names)}"
        super().__init__(f"unknown keyword {keyword!r}: {advice}")


class MissingExtra(JmafeedError, ImportError):
    """An optional dependency is not installed. The message says how to install it."""
