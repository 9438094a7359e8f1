"""The root of every error that jmafeed expects and can explain."""


class JmafeedError(Exception):
    """The work failed. The message says what was wrong, where, and what to do."""
