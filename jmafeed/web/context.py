"""What the daemon lends to the web server."""

from collections.abc import Awaitable, Callable, Mapping
from dataclasses import dataclass

from aiohttp import web

from jmafeed.database.connections import Database
from jmafeed.service.status import DaemonStatus


@dataclass(frozen=True, slots=True)
class WebContext:
    database: Database
    status: Callable[[], DaemonStatus]
    is_alive: Callable[[], Awaitable[bool]]
    # The environment in which a child `python -m jmafeed` finds this daemon's catalog.
    child_environment: Mapping[str, str]


CONTEXT = web.AppKey("context", WebContext)
