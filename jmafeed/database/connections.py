"""Connections to the catalog: the operator's server, or the embedded one."""

import asyncio
import json
import os
import re
import socket
from collections.abc import AsyncIterator, Iterator
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, cast
from urllib.parse import unquote, urlsplit

import asyncpg
from asyncpg.connect_utils import SessionAttribute

from jmafeed.database.embedded.launcher import EmbeddedError
from jmafeed.database.embedded.server import EmbeddedServer
from jmafeed.database.schema import SQL, UnusableDatabase, migrate
from jmafeed.errors import JmafeedError

if TYPE_CHECKING:
    Connection: TypeAlias = asyncpg.Connection[asyncpg.Record]
else:
    Connection = asyncpg.Connection

# For each host, so that one that swallows packets leaves time to try the next.
CONNECT_TIMEOUT_S = 4
# Enough for the page and a few downloads, and far below PostgreSQL's default of 100 connections.
READERS = 8
READER_WAIT_S = 3 * CONNECT_TIMEOUT_S
# SQLSTATEs that say "not now" and nothing about the work: connection, read-only or timed-out
# session, serialisation, resources, locks, shutdown, system faults and damaged files.
_PASSING_STATES = ("08", "25006", "25P03", "40", "53", "55P03", "57", "58", "XX001", "XX002")
# A server that loses power sends no goodbye. With these, the kernel notices within a minute.
_TCP_OPTIONS = {
    "TCP_KEEPIDLE": 10,
    "TCP_KEEPINTVL": 5,
    "TCP_KEEPCNT": 3,
    "TCP_USER_TIMEOUT": 45_000,
}
# A URL that also serves psql may have these. asyncpg refuses them, and we have limits of our own.
_LIBPQ_TIMING = re.compile(r"(connect_timeout|keepalives\w*)=")
_HOST = re.compile(r"(\[.*\]|[^:]*)(:[0-9]*)?")
_DRIVER_ERRORS = (
    OSError,
    asyncpg.PostgresError,
    asyncpg.InterfaceError,
    asyncpg.InternalClientError,
)


class DatabaseUnavailable(JmafeedError, ConnectionError):
    """The database cannot do this now. The same work may succeed later."""


class Database:
    """Hands out connections to a migrated catalog. Nothing connects until one is asked for."""

    def __init__(self, url: str, embedded: EmbeddedServer | None = None) -> None:
        self.url = url
        self.embedded = embedded
        self._pool: asyncpg.Pool[asyncpg.Record] | None = None
        self._starting = asyncio.Lock()

    async def connect(self) -> Connection:
        """A connection of the caller's own, which sees the private tables by their bare names."""
        if self.embedded:
            await self._start(self.embedded)
        connection = await connect_to_primary(self.url)
        try:
            with outages(connection):
                with deadline(connection, CONNECT_TIMEOUT_S):
                    await connection.execute(SQL["session"])
                await migrate(connection)
        except BaseException as error:
            connection.terminate()
            if isinstance(error, asyncpg.InsufficientPrivilegeError):
                raise DatabaseUnavailable(
                    f"{error}: connect as the role that owns the catalog"
                ) from error
            raise
        return connection

    async def _start(self, embedded: EmbeddedServer) -> None:
        async with self._starting:  # or a slow start would tie up every thread
            try:
                await asyncio.to_thread(embedded.start)
            except EmbeddedError as error:
                raise DatabaseUnavailable(str(error)) from error
            except OSError as error:
                raise DatabaseUnavailable(f"cannot start the embedded database: {error}") from error

    @asynccontextmanager
    async def connection(self) -> AsyncIterator[Connection]:
        """A connection for one block, in which an outage raises `DatabaseUnavailable`."""
        connection = await self.connect()
        try:
            with outages(connection):
                yield connection
        finally:
            connection.terminate()

    @asynccontextmanager
    async def writer(self) -> AsyncIterator[Connection]:
        """Like `connection`, set up for appending to the catalog."""
        async with self.connection() as connection:
            await connection.execute(SQL["writer_session"])
            yield connection

    @asynccontextmanager
    async def reader(self) -> AsyncIterator[Connection]:
        """A pooled connection, for short reads. Leave no setting, lock or listener on it."""
        if self._pool is None:
            self._pool = asyncpg.create_pool(
                min_size=0, max_size=READERS, connect=self._connect_for_pool, reset=_keep_session
            )
        pool = await self._pool
        async with AsyncExitStack() as stack:
            with outages():
                pooled = await stack.enter_async_context(pool.acquire(timeout=READER_WAIT_S))
            with outages(connection := cast(Connection, pooled)):
                yield connection

    async def _connect_for_pool(self, *_: Any, **__: Any) -> Connection:
        return await self.connect()

    def close(self) -> None:
        if self._pool is not None:
            self._pool.terminate()


async def _keep_session(_: object) -> None:
    """The pool's own reset would undo the session settings."""


@asynccontextmanager
async def open_database(
    url: str | None, data_dir: Path, *, durable: bool = True
) -> AsyncIterator[Database]:
    """The database at `url`, or without one the embedded server, kept up for the block."""
    embedded = None if url else EmbeddedServer(data_dir, durable=durable)
    database = Database(embedded.url if embedded else str(url), embedded)
    try:
        yield database
    finally:
        database.close()
        if embedded:
            await asyncio.to_thread(embedded.release)


async def connect_to_primary(url: str) -> Connection:
    """Connect to the first host in `url` that is not a standby."""
    failures = []
    for host, host_url in _each_host(url):
        try:
            return await _connect(host_url)
        except asyncpg.TargetServerAttributeNotMatched:
            failures.append(f"{host}: it is a standby")
        except (*_DRIVER_ERRORS, ValueError, OverflowError) as error:
            failures.append(f"{host}: {_cause(error)}")
    raise DatabaseUnavailable(f"cannot reach the database ({'; '.join(failures)})")


def _cause(error: Exception) -> str:
    if isinstance(error, ConnectionError) and error.errno:
        return os.strerror(error.errno)  # asyncio's own words are only "Connect call failed"
    return str(error) or "no answer"


async def _connect(url: str) -> Connection:
    connection: Connection = await asyncpg.connect(
        url,
        timeout=CONNECT_TIMEOUT_S,
        target_session_attrs=SessionAttribute.primary,
        server_settings={"application_name": "jmafeed"},
    )
    try:
        _keep_alive(connection)
        with deadline(connection, CONNECT_TIMEOUT_S):
            await connection.set_type_codec(
                "jsonb", schema="pg_catalog", encoder=_to_json, decoder=json.loads
            )
    except BaseException:
        connection.terminate()
        raise
    return connection


def _keep_alive(connection: Connection) -> None:
    """asyncpg has no setting for this, and no public way to its socket."""
    transport = getattr(connection, "_transport", None)
    link = transport and transport.get_extra_info("socket")
    if link and link.family != socket.AF_UNIX:
        link.setsockopt(socket.SOL_SOCKET, socket.SO_KEEPALIVE, 1)
        for name, value in _TCP_OPTIONS.items():
            if hasattr(socket, name):
                link.setsockopt(socket.IPPROTO_TCP, getattr(socket, name), value)


def _to_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _each_host(url: str) -> Iterator[tuple[str, str]]:
    """Each host's name, which holds no password, and a URL for that host alone."""
    parts = urlsplit(url)
    login, at, hosts = parts.netloc.rpartition("@")
    # Such a URL is split in the wrong place, and an error about its host would quote the password.
    if "@" in login + parts.path + parts.fragment or not all(
        map(_HOST.fullmatch, hosts.split(","))
    ):
        raise UnusableDatabase(
            "the database URL is malformed: a port is a number, and any of / ? # @ in a password "
            "is percent-encoded (%2F %3F %23 %40)"
        )
    query = "&".join(each for each in parts.query.split("&") if not _LIBPQ_TIMING.match(each))
    for host in hosts.split(","):
        alone = f"{parts.scheme}://{login}{at}{host}{parts.path}?{query}"
        yield unquote(host) or "local socket", alone


@contextmanager
def outages(connection: Connection | None = None) -> Iterator[None]:
    """Turn whatever an outage raises into `DatabaseUnavailable`, and let other errors through."""
    try:
        yield
    except JmafeedError:
        raise
    except asyncpg.PostgresError as error:
        if not error.sqlstate.startswith(_PASSING_STATES):
            raise
        state = "is away" if error.sqlstate.startswith(("08", "57P")) else "refuses for now"
        raise DatabaseUnavailable(f"the database {state}: {error}") from error
    except _DRIVER_ERRORS as error:
        if connection is None:
            raise DatabaseUnavailable(
                f"the database is away: {str(error) or 'no answer'}"
            ) from error
        if not _is_lost(connection):
            raise
        raise DatabaseUnavailable("the database is away: the connection was lost") from error


def _is_lost(connection: Connection) -> bool:
    try:
        return connection.is_closed()
    except asyncpg.InterfaceError:  # the pool has already taken it back
        return True


@contextmanager
def deadline(connection: Connection, seconds: float) -> Iterator[None]:
    """Drop the connection if the block takes too long.

    Cancelling the query would be wrong: a commit that is cancelled while it waits for a
    synchronous standby becomes visible without having been replicated.
    """
    expired = False

    def expire() -> None:
        nonlocal expired
        expired = True
        if not _is_lost(connection):
            connection.terminate()

    timer = asyncio.get_running_loop().call_later(seconds, expire)
    try:
        yield
    except _DRIVER_ERRORS as error:
        if expired:
            raise DatabaseUnavailable(
                f"the database did not answer within {seconds:g} s"
            ) from error
        raise
    finally:
        timer.cancel()
