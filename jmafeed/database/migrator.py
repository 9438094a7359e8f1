"""Migrating without holding up readers.

While a migration waits for a lock, every later reader of that view queues behind it. So it waits
only for an instant, and is tried again once one of the transactions in its way has ended.
"""

from __future__ import annotations

import asyncio
from typing import TYPE_CHECKING, NamedTuple

import asyncpg

from jmafeed.database.errors import MigrationBlocked
from jmafeed.database.schema import migrate
from jmafeed.database.statements import statements

if TYPE_CHECKING:
    from jmafeed.database.connections import Connection

SQL = statements(__file__)
# Readers that merely happen to be in mid-query are gone within these tries.
TRIES = 5
PAUSE_S = 0.2
NAMED_BLOCKERS = 3


class Blocker(NamedTuple):
    """An open transaction that has used the catalog."""

    transaction: str
    pid: int | None
    description: str


class Migrator:
    """Remembers who was in the way of its last try."""

    def __init__(self) -> None:
        self._blockers: list[Blocker] = []

    async def migrate(self, connection: Connection) -> None:
        """Apply the missing migrations, or raise `MigrationBlocked`."""
        for _ in range(TRIES):
            before = await _open_transactions(connection)
            if not self._blockers or not set(self._blockers) <= set(before):
                try:
                    return await migrate(connection)
                except (asyncpg.LockNotAvailableError, asyncpg.DeadlockDetectedError):
                    after = await _open_transactions(connection)
                    self._blockers = [each for each in after if each in before]
            await asyncio.sleep(PAUSE_S)
        raise MigrationBlocked(_explain(self._blockers))


async def _open_transactions(connection: Connection) -> list[Blocker]:
    return [Blocker(**row) for row in await connection.fetch(SQL["open_transactions"])]


def _explain(blockers: list[Blocker]) -> str:
    if not blockers:
        return "a migration waits for a pause between other sessions' queries"
    named = "; ".join(each.description for each in blockers[:NAMED_BLOCKERS])
    pid = blockers[0].pid
    remedy = f": end it, or run SELECT pg_terminate_backend({pid})" if pid else ""
    return f"a migration waits for the open transaction of {named}{remedy}"
