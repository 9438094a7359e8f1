"""The sinks that the settings ask for."""

from collections.abc import Awaitable, Callable
from functools import partial

from pydantic import SecretStr

from jmafeed.catalog.database import Database
from jmafeed.errors import JmafeedError
from jmafeed.events.consumer import Consumer, Sink, measure_lags
from jmafeed.events.settings import ConsumerSettings, SinkSettings
from jmafeed.events.webhook import webhook


def configured_sinks(
    settings: SinkSettings, database: Database
) -> dict[str, Callable[[], Awaitable[None]]]:
    """The daemon's parts by name. A sink's name is its settings' key, and names its cursor too."""
    sinks: dict[str, tuple[Sink, ConsumerSettings]] = {
        f"webhooks.{name}": (partial(webhook, each), each)
        for name, each in settings.webhooks.items()
    }
    if settings.nats.url:
        sinks["nats"] = _jetstream(settings.nats.url, settings.nats.stream), settings.nats
    if not sinks:
        return {}
    return {
        "consumer_lags": partial(measure_lags, database, sinks.keys()),
        **{name: Consumer(name, *sink, database).run for name, sink in sinks.items()},
    }


def _jetstream(url: SecretStr, stream: str) -> Sink:
    try:
        from jmafeed.events.jetstream import jetstream
    except ModuleNotFoundError:
        raise JmafeedError("nats.url is set, so install the extra: jmafeed[nats]") from None
    return partial(jetstream, url, stream)
