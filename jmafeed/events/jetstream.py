"""NATS JetStream. This needs the `nats` extra, so it is imported only when it is configured."""

import asyncio
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager, suppress

from nats.aio.client import Client
from nats.errors import Error, NoServersError
from nats.js import JetStreamContext
from nats.js.errors import NotFoundError, ServiceUnavailableError
from pydantic import SecretStr

from jmafeed.catalog.event_types import Event
from jmafeed.events.consumer import CONTENT_TYPE, SEND_TIMEOUT_S, DeliveryFailed, Send
from jmafeed.events.settings import servers

# A daemon that dies between the acknowledgement and its cursor sends that event again when it is
# back, which can take much longer than the server's default of two minutes.
DUPLICATE_WINDOW_S = 24 * 3600
CLOSE_TIMEOUT_S = 1


@asynccontextmanager
async def jetstream(url: SecretStr, stream: str) -> AsyncIterator[Send]:
    client = Client()
    context = client.jetstream(timeout=SEND_TIMEOUT_S)

    async def send(event: Event) -> None:
        with _failures(client):
            await context.publish(
                f"{stream}.{event.type}",
                event.model_dump_json().encode(),
                headers={"Nats-Msg-Id": event.id, "Content-Type": CONTENT_TYPE},
            )

    try:
        with _failures(client):
            # The consumer does the retrying: the client's would buffer events, and hold the claim.
            await client.connect(
                servers(url),
                name="jmafeed",
                allow_reconnect=False,
                max_reconnect_attempts=1,
                reconnect_time_wait=0,
                error_cb=_ignore_error,
            )
            await _ensure_stream(context, stream)
        yield send
    finally:
        with suppress(Exception):
            await asyncio.wait_for(client.close(), CLOSE_TIMEOUT_S)


async def _ensure_stream(context: JetStreamContext, stream: str) -> None:
    """A stream that the operator made keeps its own limits and replicas."""
    try:
        await context.stream_info(stream)
    except NotFoundError:
        await context.add_stream(
            name=stream, subjects=[f"{stream}.>"], duplicate_window=DUPLICATE_WINDOW_S
        )


async def _ignore_error(_: Exception) -> None:
    """The client would log a traceback for each try."""


@contextmanager
def _failures(client: Client) -> Iterator[None]:
    try:
        yield
    except NoServersError:
        raise DeliveryFailed("no server can be reached") from None
    except ServiceUnavailableError:
        raise DeliveryFailed("JetStream is off or full on the server") from None
    except (Error, OSError) as error:
        # A refusal for lack of permission shows as a time-out, with the cause left on the client.
        raise DeliveryFailed(str(client.last_error or error) or "no answer") from None
