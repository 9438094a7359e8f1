"""The one error that reading a telegram can raise."""

from jmafeed.errors import JmafeedError


class TelegramRejected(JmafeedError):
    """The bytes are not a JMA telegram that can be read. The message is the cause."""
