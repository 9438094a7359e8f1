"""Opening one connection to the first host of a URL that will do."""

from __future__ import annotations

import json
import os
import socket
import ssl
from collections.abc import Sequence
from typing import TYPE_CHECKING

import asyncpg
from asyncpg.connect_utils import SessionAttribute

from jmafeed.database.errors import DatabaseMisconfigured, DatabaseUnavailable
from jmafeed.database.url import Server

if TYPE_CHECKING:
    from jmafeed.database.connections import Connection

DRIVER_ERRORS = (
    OSError,
    asyncpg.PostgresError,
    asyncpg.InterfaceError,
    asyncpg.InternalClientError,
)
# A server that loses power sends no goodbye. With these, the kernel notices within a minute.
_TCP_OPTIONS = {
    "keepalives_idle": ("TCP_KEEPIDLE", 10),
    "keepalives_interval": ("TCP_KEEPINTVL", 5),
    "keepalives_count": ("TCP_KEEPCNT", 3),
    "tcp_user_timeout": ("TCP_USER_TIMEOUT", 45_000),
}
# What a server says of a setting that it does not know, or that may not have that value.
_BAD_SETTING_STATES = ("42704", "42601", "42602", "22023", "55P02")


async def connect_to_first(servers: Sequence[Server], timeout_s: int) -> tuple[Connection, Server]:
    """Connect to the first that is a primary. `timeout_s` is for those that state no limit.

    Raises `DatabaseMisconfigured` if all refuse the options, or else `DatabaseUnavailable`.
    """
    failures, refusals = [], 0
    for server in servers:
        try:
            return await _connect(server, timeout_s), server
        except asyncpg.TargetServerAttributeNotMatched:
            kind = "read-only" if _must_write(server) else "a standby"
            failures.append(f"{server.name}: it is {kind}")
        except (*DRIVER_ERRORS, ValueError, OverflowError) as error:
            refusal = _refusal(error, server)
            refusals += refusal is not None
            failures.append(f"{server.name}: {refusal or _cause(error)}")
    if refusals == len(servers):
        raise DatabaseMisconfigured(f"the database URL cannot be honoured ({'; '.join(failures)})")
    raise DatabaseUnavailable(f"cannot reach the database ({'; '.join(failures)})")


def _must_write(server: Server) -> bool:
    return server.options.get("target_session_attrs") == "read-write"


def _refusal(error: Exception, server: Server) -> str | None:
    """Why the options cannot be honoured, or None if the error may be an outage."""
    mode = f"sslmode={server.options.get('sslmode', 'prefer')}"
    if isinstance(error, ssl.SSLCertVerificationError):
        return f"its certificate does not satisfy {mode} and sslrootcert: {error.verify_message}"
    if type(error) is ssl.SSLError:  # its subclasses are for a connection that was cut
        return f"TLS fails with {mode}, sslrootcert, sslcert and sslkey as they are: {error}"
    if isinstance(error, ConnectionError) and "rejected SSL" in str(error):
        return f"it offers no TLS, which {mode} asks for"
    if isinstance(error, asyncpg.ClientConfigurationError):
        return f"{mode}: {error.args[0]}"
    if isinstance(error, asyncpg.PostgresError) and (
        error.sqlstate in _BAD_SETTING_STATES or "unsupported startup parameter" in str(error)
    ):
        return str(error)
    return None


def _cause(error: Exception) -> str:
    if isinstance(error, ConnectionError) and error.errno:
        return os.strerror(error.errno)  # asyncio's own words are only "Connect call failed"
    return str(error) or "no answer"


async def _connect(server: Server, timeout_s: int) -> Connection:
    wanted = SessionAttribute.read_write if _must_write(server) else SessionAttribute.primary
    connection: Connection = await asyncpg.connect(
        server.driver_url,
        timeout=server.number("connect_timeout", timeout_s) or float("inf"),
        target_session_attrs=wanted,
        server_settings={"application_name": server.options.get("application_name", "jmafeed")},
    )
    try:
        _keep_alive(connection, server)
        # The type is built in, so this does not wait for the server.
        await connection.set_type_codec(
            "jsonb", schema="pg_catalog", encoder=_to_json, decoder=json.loads
        )
    except BaseException:
        connection.terminate()
        raise
    return connection


def _keep_alive(connection: Connection, server: Server) -> None:
    """asyncpg has no setting for this, and no public way to its socket."""
    transport = getattr(connection, "_transport", None)
    link = transport and transport.get_extra_info("socket")
    if not link or link.family == socket.AF_UNIX:
        return
    link.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, server.number("keepalives", 1))
    for option, (name, default) in _TCP_OPTIONS.items():
        # As in libpq, zero leaves the system's own value.
        if hasattr(socket, name) and (value := server.number(option, default)):
            try:
                link.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)
            except OSError as error:
                if link.fileno() < 0:
                    raise
                raise DatabaseMisconfigured(f"the database option {option} is too large") from error


def _to_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)
