"""What the web server's routes work with."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Protocol

from aiohttp import web
from prometheus_client import Metric

from jmafeed.database.connections import Database
from jmafeed.service.status import DaemonStatus


class DaemonSilent(web.HTTPServiceUnavailable):
    def __init__(self) -> None:
        super().__init__(text="the ingesting process does not answer\n")


class DaemonState(Protocol):
    """The ingesting process, as it is at the time of the call. Each may raise `DaemonSilent`."""

    async def status(self) -> DaemonStatus: ...

    async def is_alive(self) -> bool: ...

    async def metrics(self) -> list[Metric]: ...


@dataclass(frozen=True, slots=True)
class WebContext:
    database: Database
    daemon: DaemonState
    # The environment in which a child `python -m jmafeed` finds this daemon's catalog.
    child_environment: Mapping[str, str]


CONTEXT = web.AppKey("context", WebContext)
