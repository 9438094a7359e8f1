"""The sinks that the settings ask for."""

from collections.abc import Awaitable, Callable
from functools import partial

from pydantic import SecretStr

from jmafeed.database.connections import Database
from jmafeed.errors import JmafeedError
from jmafeed.events.consumer import Consumer, Sink, measure_lags
from jmafeed.events.settings import SinkSettings
from jmafeed.events.webhook import webhook


def configured_consumers(settings: SinkSettings, database: Database) -> list[Consumer]:
    """A consumer's name is its settings' key, and names its cursor too."""
    consumers = [
        Consumer(f"webhooks.{name}", partial(webhook, each), each, database)
        for name, each in settings.webhooks.items()
    ]
    if settings.nats.url:
        sink = _jetstream(settings.nats.url, settings.nats.stream)
        consumers.append(Consumer("nats", sink, settings.nats, database))
    return consumers


def delivery_parts(
    consumers: list[Consumer], database: Database
) -> dict[str, Callable[[], Awaitable[None]]]:
    """What the daemon runs for them, by name."""
    parts = {each.name: each.run for each in consumers}
    return {"consumer_lags": partial(measure_lags, database, set(parts)), **parts} if parts else {}


def _jetstream(url: SecretStr, stream: str) -> Sink:
    try:
        from jmafeed.events.jetstream import jetstream
    except ModuleNotFoundError:
        raise JmafeedError("nats.url is set, so install the extra: jmafeed[nats]") from None
    return partial(jetstream, url, stream)
