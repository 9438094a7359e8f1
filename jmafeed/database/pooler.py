"""Telling a transaction pooler from a server, or from a pooler in session mode."""

from __future__ import annotations

import asyncio
from collections.abc import Awaitable, Callable
from contextlib import suppress
from typing import TYPE_CHECKING

import asyncpg

from jmafeed.database.errors import TransactionPooler
from jmafeed.database.statements import statements

if TYPE_CHECKING:
    from jmafeed.database.connections import Connection

SQL = statements(__file__)
# A pooler in session mode that has no session to spare keeps the second client waiting.
SECOND_CLIENT_WAIT_S = 2


async def refuse_transaction_pooler(
    connection: Connection, connect: Callable[[], Awaitable[Connection]]
) -> None:
    """Raise `TransactionPooler` unless `connection` keeps its server session to itself.

    A pooler of any mode gives itself away by making up the process id that it greets a client
    with. In transaction mode it then either moves the client from session to session, or lends the
    client's session to a second one.
    """
    session = await _session(connection)
    if session == connection.get_server_pid():
        return
    if await _session(connection) != session or await _is_lent_out(session, connect):
        raise TransactionPooler(
            "the database is behind a transaction pooler, such as PgBouncer with pool_mode = "
            "transaction or statement. jmafeed keeps settings and locks on its sessions: connect "
            "directly, or through a pooler in session mode"
        )


async def _is_lent_out(session: int, connect: Callable[[], Awaitable[Connection]]) -> bool:
    with suppress(TimeoutError, asyncpg.TooManyConnectionsError):
        async with asyncio.timeout(SECOND_CLIENT_WAIT_S):
            other = await connect()
        try:
            return await asyncio.wait_for(_session(other), SECOND_CLIENT_WAIT_S) == session
        finally:
            other.terminate()
    return False


async def _session(connection: Connection) -> int:
    """The id of the server process. COPY needs no prepared statement, which a pooler may lose."""
    lines = []

    async def receive(data: bytes) -> None:
        lines.append(data)

    await connection.copy_from_query(SQL["session"], output=receive)
    return int(b"".join(lines))
