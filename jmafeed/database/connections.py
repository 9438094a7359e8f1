"""Connections to the catalog: the operator's server, or the embedded one."""

import asyncio
import logging
import os
from collections.abc import AsyncIterator, Iterator
from contextlib import AsyncExitStack, asynccontextmanager, contextmanager
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias, cast

import asyncpg

from jmafeed.database.connecting import DRIVER_ERRORS, connect_to_first
from jmafeed.database.embedded.launcher import EmbeddedError
from jmafeed.database.embedded.server import EmbeddedServer
from jmafeed.database.errors import DatabaseMisconfigured, MigrationBlocked, StatementFailed
from jmafeed.database.errors import DatabaseUnavailable as DatabaseUnavailable
from jmafeed.database.migrator import Migrator
from jmafeed.database.pooler import refuse_transaction_pooler
from jmafeed.database.schema import SQL, missing_migrations
from jmafeed.database.url import Server, servers_of
from jmafeed.errors import JmafeedError

if TYPE_CHECKING:
    Connection: TypeAlias = asyncpg.Connection[asyncpg.Record]
else:
    Connection = asyncpg.Connection

log = logging.getLogger(__name__)

# For each host, so that one that swallows packets leaves time to try the next.
CONNECT_TIMEOUT_S = 4
# Enough for the page and a few downloads, and far below PostgreSQL's default of 100 connections.
READERS = 8
READER_DEADLINE_S = 15
READER_WAIT_S = 3 * CONNECT_TIMEOUT_S
# SQLSTATEs that say "not now" and nothing about the work: connection, read-only or timed-out
# session, serialisation, resources, locks, shutdown, system faults and damaged files.
_PASSING_STATES = ("08", "25006", "25P03", "40", "53", "55P03", "57", "58", "XX001", "XX002")
MIGRATION_RETRY_S = 0.5


class Database:
    """Hands out connections to a migrated catalog. Nothing connects until one is asked for."""

    def __init__(self, url: str, embedded: EmbeddedServer | None = None) -> None:
        self.url = url
        self.embedded = embedded
        # What kept the newest connection from being made, if it was not an outage.
        self.obstacle: DatabaseMisconfigured | MigrationBlocked | None = None
        self._pool: asyncpg.Pool[asyncpg.Record] | None = None
        self._starting = asyncio.Lock()
        self._migrator = Migrator()
        self._is_starting = True

    async def connect(self) -> Connection:
        """A connection of the caller's own, which sees the private tables by their bare names.

        A URL that cannot be honoured is refused at the first try. Later, as when a certificate
        expires, it raises `DatabaseUnavailable`, so that a daemon goes on taking telegrams.
        """
        is_starting = self._is_starting
        try:
            connection = await self._connect()
        except (DatabaseMisconfigured, MigrationBlocked) as error:
            self.obstacle = error
            if is_starting or isinstance(error, MigrationBlocked):
                raise
            raise DatabaseUnavailable(str(error)) from error
        except DatabaseUnavailable:
            self.obstacle = None
            raise
        finally:
            self._is_starting = False
        self.obstacle = None
        return connection

    async def _connect(self) -> Connection:
        connection, server = await self.connect_bare()
        try:
            with outages(connection):
                with deadline(connection, 2 * CONNECT_TIMEOUT_S):
                    await refuse_transaction_pooler(connection, partial(_connect_to, server))
                with deadline(connection, CONNECT_TIMEOUT_S):
                    await connection.execute(SQL["session"])
                    missing = await missing_migrations(connection)
                if missing:
                    await self._migrator.migrate(connection)
        except BaseException as error:
            connection.terminate()
            if isinstance(error, asyncpg.InsufficientPrivilegeError):
                raise DatabaseUnavailable(
                    f"{error}: connect as the role that owns the catalog"
                ) from error
            raise
        return connection

    async def connect_bare(self) -> tuple[Connection, Server]:
        """A connection, and the host that it is to. Nothing is set up on it, or migrated."""
        if self.embedded:
            await self._start(self.embedded)
        # The PG variables are meant for some other server than the embedded one.
        servers = servers_of(self.url, {} if self.embedded else os.environ)
        return await connect_to_first(servers, CONNECT_TIMEOUT_S)

    async def _connect_once_migrated(self) -> Connection:
        told = None
        while True:
            try:
                return await self.connect()
            except MigrationBlocked as error:
                if str(error) != told:
                    log.warning("%s", told := str(error))
            await asyncio.sleep(MIGRATION_RETRY_S)

    async def _start(self, embedded: EmbeddedServer) -> None:
        async with self._starting:  # or a slow start would tie up every thread
            try:
                await asyncio.to_thread(embedded.start)
            except EmbeddedError as error:
                raise DatabaseUnavailable(str(error)) from error
            except OSError as error:
                raise DatabaseUnavailable(f"cannot start the embedded database: {error}") from error

    @asynccontextmanager
    async def connection(self, *, waits_for_migration: bool = False) -> AsyncIterator[Connection]:
        """A connection for one block, in which an outage raises `DatabaseUnavailable`."""
        connection = await (self._connect_once_migrated if waits_for_migration else self.connect)()
        try:
            with outages(connection):
                yield connection
        finally:
            connection.terminate()

    @asynccontextmanager
    async def writer(self) -> AsyncIterator[Connection]:
        """Like `connection`, set up for appending. It waits for a migration that is blocked."""
        async with self.connection(waits_for_migration=True) as connection:
            await connection.execute(SQL["writer_session"])
            yield connection

    @asynccontextmanager
    async def reader(self) -> AsyncIterator[Connection]:
        """A pooled connection, for reads of under 15 s. Leave no setting, lock or listener."""
        if self._pool is None:
            self._pool = asyncpg.create_pool(
                min_size=0, max_size=READERS, connect=self._connect_for_pool, reset=_keep_session
            )
        pool = await self._pool
        async with AsyncExitStack() as stack:
            with outages():
                pooled = await stack.enter_async_context(pool.acquire(timeout=READER_WAIT_S))
            connection = cast(Connection, pooled)
            try:
                with outages(connection), deadline(connection, READER_DEADLINE_S):
                    yield connection
            except asyncio.CancelledError:
                if not _is_lost(connection):  # or the pool would wait for a frozen server
                    connection.terminate()
                raise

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
    connection, _ = await connect_to_first(servers_of(url), CONNECT_TIMEOUT_S)
    return connection


async def _connect_to(server: Server) -> Connection:
    connection, _ = await connect_to_first([server], CONNECT_TIMEOUT_S)
    return connection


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
    except DRIVER_ERRORS as error:
        if connection is None:
            raise DatabaseUnavailable(
                f"the database is away: {str(error) or 'no answer'}"
            ) from error
        if not _is_lost(connection):
            raise
        raise DatabaseUnavailable("the database is away: the connection was lost") from error


@contextmanager
def database_errors(connection: Connection) -> Iterator[None]:
    """Like `outages`, for every error that the server sends: none is a verdict on the data."""
    try:
        with outages(connection):
            yield
    except asyncpg.PostgresError as error:
        if not getattr(error, "severity", None):  # the driver's own, for a value it cannot send
            raise
        raise StatementFailed(f"the database fails with {error.sqlstate}: {error}") from error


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
    except DRIVER_ERRORS as error:
        if expired:
            raise DatabaseUnavailable(
                f"the database did not answer within {seconds:g} s"
            ) from error
        raise
    finally:
        timer.cancel()
