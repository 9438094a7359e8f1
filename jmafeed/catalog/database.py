"""Connections to the catalog: the operator's server, or the embedded one."""

import asyncio
import json
from collections.abc import AsyncIterator, Iterator
from contextlib import asynccontextmanager, contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, cast
from urllib.parse import urlsplit

import asyncpg

from jmafeed.catalog.embedded import EmbeddedServer
from jmafeed.catalog.schema import SQL, migrate
from jmafeed.errors import JmafeedError

if TYPE_CHECKING:
    Connection: TypeAlias = asyncpg.Connection[asyncpg.Record]
else:
    Connection = asyncpg.Connection

# For each host, so that one that swallows packets leaves time to try the next.
CONNECT_TIMEOUT_S = 4
# Enough for the page and a few downloads, and far below PostgreSQL's default of 100 connections.
READERS = 8
# SQLSTATEs that say "not now" and nothing about the work: connection, read-only or timed-out
# session, serialisation, resources, locks, shutdown, system and internal faults.
_PASSING_STATES = ("08", "25006", "25P03", "40", "53", "55P03", "57", "58", "XX")


class DatabaseAway(JmafeedError, ConnectionError):
    """The database cannot do this now. The same work may succeed later."""


class Database:
    """Hands out connections to a migrated catalog. Nothing connects until one is asked for."""

    def __init__(self, url: str, embedded: EmbeddedServer | None = None) -> None:
        self.url = url
        self.embedded = embedded
        self._pool: asyncpg.Pool[asyncpg.Record] | None = None

    async def connect(self) -> Connection:
        """A connection of the caller's own, which sees the private tables by their bare names."""
        if self.embedded:
            await asyncio.to_thread(self.embedded.start)
        connection = await connect_to_primary(self.url)
        try:
            with outages(connection):
                with deadline(connection, CONNECT_TIMEOUT_S):
                    await connection.execute(SQL["session"])
                await migrate(connection)
        except BaseException as error:
            connection.terminate()
            if isinstance(error, asyncpg.InsufficientPrivilegeError):
                raise DatabaseAway(f"{error}: connect as the role that owns the catalog") from error
            raise
        return connection

    @asynccontextmanager
    async def connection(self) -> AsyncIterator[Connection]:
        """A connection for one block, in which an outage raises `DatabaseAway`."""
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
        with outages():
            async with pool.acquire(timeout=3 * CONNECT_TIMEOUT_S) as connection:
                yield cast(Connection, connection)

    async def _connect_for_pool(self, *_: Any, **__: Any) -> Connection:
        return await self.connect()

    def close(self) -> None:
        if self._pool is not None:
            self._pool.terminate()


async def _keep_session(_: object) -> None:
    """The pool's own reset would undo the session settings."""


@asynccontextmanager
async def open_database(url: str | None, data_dir: Path) -> AsyncIterator[Database]:
    """The database at `url`, or without one the embedded server, kept up for the block."""
    embedded = None if url else EmbeddedServer(data_dir)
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
            connection: Connection = await asyncpg.connect(
                host_url,
                timeout=CONNECT_TIMEOUT_S,
                target_session_attrs="primary",
                server_settings={"application_name": "jmafeed"},
            )
        except asyncpg.TargetServerAttributeNotMatched:
            failures.append(f"{host}: it is a standby")
        except (OSError, ValueError, asyncpg.PostgresError, asyncpg.InterfaceError) as error:
            failures.append(f"{host}: {str(error) or 'no answer'}")
        else:
            await connection.set_type_codec(
                "jsonb", schema="pg_catalog", encoder=_to_json, decoder=json.loads
            )
            return connection
    raise DatabaseAway(f"cannot reach the database ({'; '.join(failures)})")


def _to_json(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False)


def _each_host(url: str) -> Iterator[tuple[str, str]]:
    """Each host's name, which holds no password, and a URL for that host alone."""
    netloc = urlsplit(url).netloc
    login, at, hosts = netloc.rpartition("@")
    for host in hosts.split(","):
        yield host or "local socket", url.replace(netloc, login + at + host, 1)


@contextmanager
def outages(connection: Connection | None = None) -> Iterator[None]:
    """Turn whatever an outage raises into `DatabaseAway`, and let other errors through."""
    try:
        yield
    except JmafeedError:
        raise
    except (
        OSError,
        asyncpg.PostgresError,
        asyncpg.InterfaceError,
        asyncpg.InternalClientError,
    ) as e:
        if isinstance(e, asyncpg.PostgresError):
            passing = e.sqlstate.startswith(_PASSING_STATES)
        else:
            passing = connection is None or connection.is_closed()
        if not passing:
            raise
        raise DatabaseAway(f"the database is away: {str(e) or 'no answer'}") from e


@contextmanager
def deadline(connection: Connection, seconds: float) -> Iterator[None]:
    """Drop the connection if the block takes too long.

    Cancelling the query would be wrong: a commit that is cancelled while it waits for a
    synchronous standby becomes visible without having been replicated.
    """
    timer = asyncio.get_running_loop().call_later(seconds, connection.terminate)
    try:
        yield
    finally:
        timer.cancel()
