"""Where the web server listens, and who may ask."""

import re

from pydantic import BaseModel, ConfigDict, Field, SecretStr, field_validator

from jmafeed.network.addresses import split_address

_HOST = re.compile(r"([a-z0-9_.-]+|\[[0-9a-f:.]+\])(:[0-9]+)?")


class HttpSettings(BaseModel):
    model_config = ConfigDict(frozen=True, extra="forbid", hide_input_in_errors=True)

    listen: str = Field("127.0.0.1:9747", description="host:port. Port 0 takes any free one.")
    token: SecretStr | None = Field(
        None,
        min_length=1,
        description="If set, every route but the health checks needs it: as a bearer token, or as "
        "the password of HTTP Basic.",
    )
    allowed_hosts: tuple[str, ...] = Field(
        (),
        description="If any are listed, a request with another `Host` header is refused with "
        "status 421. A host without a port is allowed with any port.",
    )
    max_connections: int | None = Field(
        None,
        ge=1,
        description="How many connections are served at once. By default, and at most, the limit "
        "on open files less 128.",
    )
    fdsn_max_earthquakes: int = Field(
        500_000,
        ge=1,
        le=10**9,
        description="An FDSN query that finds more than this is refused with status 413.",
    )

    @field_validator("listen")
    @classmethod
    def _has_host_and_port(cls, listen: str) -> str:
        split_address(listen)
        return listen

    @field_validator("allowed_hosts")
    @classmethod
    def _are_hosts(cls, hosts: tuple[str, ...]) -> tuple[str, ...]:
        for host in hosts:
            if not _HOST.fullmatch(host.lower()):
                raise ValueError(
                    f"{host!r} is not a host such as quakes.example.org, localhost:9747 or [::1]: "
                    "write it in ASCII, with no scheme, path or wildcard"
                )
        return tuple(host.lower() for host in hosts)

    @property
    def address(self) -> tuple[str, int]:
        return split_address(self.listen)
