"""Where events are sent."""

import base64
from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field, SecretStr, StringConstraints, field_validator

from jmafeed.catalog.event_types import CONTENT_BY_TYPE
from jmafeed.network.urls import is_url

Name = Annotated[str, StringConstraints(pattern=r"^[A-Za-z0-9_-]{1,64}$")]

# The lengths that Standard Webhooks allows.
_KEY_BYTES = range(24, 65)


class ConsumerSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", hide_input_in_errors=True)

    types: tuple[str, ...] | None = Field(
        None, min_length=1, description="The event types to send. By default, all."
    )
    start: Literal["beginning", "end"] = Field(
        "beginning", description="Where in the log to start, the first time that it runs."
    )

    @field_validator("types")
    @classmethod
    def _are_known(cls, types: tuple[str, ...] | None) -> tuple[str, ...] | None:
        for each in types or ():
            if each not in CONTENT_BY_TYPE:
                raise ValueError(f"{each!r} is not one of {', '.join(CONTENT_BY_TYPE)}")
        return types


class WebhookSettings(ConsumerSettings):
    url: SecretStr = Field(description="Where to POST each event. It is never logged.")
    secret: SecretStr = Field(
        description="The signing secret: `whsec_` and 24 to 64 random bytes in base64. While one "
        "replaces another, give both, with a blank between them."
    )

    @field_validator("url")
    @classmethod
    def _is_http(cls, url: SecretStr) -> SecretStr:
        if not is_url(url.get_secret_value()):
            raise ValueError("must look like https://host/path")
        return url

    @field_validator("secret")
    @classmethod
    def _holds_keys(cls, secret: SecretStr) -> SecretStr:
        try:
            keys = signing_keys(secret)
        except ValueError:
            keys = []
        if not keys or any(len(key) not in _KEY_BYTES for key in keys):
            raise ValueError(
                "must be 24 to 64 bytes in base64: make one with "
                "echo whsec_$(openssl rand -base64 32)"
            )
        return secret


class NatsSettings(ConsumerSettings):
    url: SecretStr | None = Field(
        None,
        description="A nats:// or tls:// URL, or several with commas between them. Without it, "
        "nothing is sent to NATS.",
    )
    stream: Name = Field(
        "jmafeed",
        description="The JetStream stream, made if it is missing. Subjects are `<stream>.<type>`.",
    )

    @field_validator("url")
    @classmethod
    def _is_nats(cls, url: SecretStr | None) -> SecretStr | None:
        if url and not all(is_url(server, ("nats", "tls")) for server in servers(url)):
            raise ValueError("must look like nats://user:password@host:4222")
        return url


class SinkSettings(BaseModel):
    webhooks: dict[Name, WebhookSettings] = Field(
        {}, description="One table for each receiver: `[webhooks.<name>]`."
    )
    nats: NatsSettings = Field(NatsSettings(), description="Publishing to NATS JetStream.")

    @property
    def sink_names(self) -> list[str]:
        return [f"webhooks.{name}" for name in self.webhooks] + ["nats"] * bool(self.nats.url)


def signing_keys(secret: SecretStr) -> list[bytes]:
    encoded = (
        each.removeprefix("whsec_").rstrip("=") for each in secret.get_secret_value().split()
    )
    return [base64.b64decode(each + "=" * (-len(each) % 4), validate=True) for each in encoded]


def servers(url: SecretStr) -> list[str]:
    return [server.strip() for server in url.get_secret_value().split(",")]
