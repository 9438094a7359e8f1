"""How reading a bulletin fails."""

from jmafeed.errors import JmafeedError


class BulletinError(JmafeedError):
    """A bulletin cannot be read. The message names the file, the lines and the causes."""


class BadLineError(ValueError):
    """The cause alone. The reader finds the line and adds its number."""


def quoted(value: str) -> str:
    """A value from a file, safe and short enough for a message."""
    return repr(value if len(value) <= 60 else value[:60] + "…")
