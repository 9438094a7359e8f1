"""The error for a question that is wrongly put."""

from jmafeed.errors import JmafeedError


class ArgumentError(JmafeedError, ValueError):
    """An argument is unknown, or its value makes no sense. The command line exits with 2.

    `argument` names it as the command line does, such as "--cell-degrees" or "KIND".
    """

    def __init__(self, cause: str, argument: str | None = None) -> None:
        keyword = argument and argument.replace("--", "").replace("-", "_").lower()
        super().__init__(f"{keyword}: {cause}" if keyword else cause)
        self.cause, self.argument = cause, argument
