"""The sinks that the settings ask for."""

from collections.abc import Awaitable, Callable

from jmafeed.catalog.database import Database
from jmafeed.events.settings import SinkSettings


def configured_sinks(
    settings: SinkSettings, database: Database
) -> dict[str, Callable[[], Awaitable[None]]]:
    return {}
