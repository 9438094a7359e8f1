"""A reader's place in the event log, which it can find again after the log was rewound.

A database that comes back short gives the lost events' seqs to new ones, so a seq alone proves
nothing. An event's id is never given again.
"""

from datetime import datetime
from typing import NamedTuple, Self

from pydantic import BaseModel

from jmafeed.catalog.event_types import Event
from jmafeed.catalog.log import last_seq
from jmafeed.catalog.rewinds import Rewind
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements

SQL = statements(__file__)

# More than a standby is likely to lack. Where a deeper rewind ends is found from the events' times.
KEPT_MARKS = 256


class Mark(NamedTuple):
    """What identifies an event."""

    seq: int
    id: str
    time: datetime


class LogPosition(BaseModel):
    """The last events that a reader has passed, oldest first."""

    marks: list[Mark] = []

    @classmethod
    async def at(cls, connection: Connection, seq: int) -> Self:
        """Just after event `seq`, or at the end of a log that is shorter."""
        return cls(marks=await _marks(connection, 0, seq))

    @property
    def seq(self) -> int:
        return self.marks[-1].seq if self.marks else 0

    def advance(self, event: Event) -> None:
        self._add([Mark(event.seq, event.id, event.time)])

    async def move_to_end(self, connection: Connection) -> Rewind | None:
        """Pass over all new events. Returns the rewind, if there was one on the way."""
        new = await _marks(connection, self.seq, await last_seq(connection))
        if rewind := await self.recover(connection):
            return rewind
        self._add(new)
        return None

    async def is_intact(self, connection: Connection) -> bool:
        """Whether the log still holds the last event passed, and so all before it."""
        return not self.marks or await _last_kept(connection, self.marks[-1:]) is not None

    async def recover(self, connection: Connection) -> Rewind | None:
        """If the log was rewound, go back to the last event that survived.

        Call this after reading the next events, which are to be trusted only if it returns None.
        """
        if await self.is_intact(connection):
            return None
        marks = self.marks
        kept = await _last_kept(connection, marks) or 0
        first_lost = next(mark for mark in marks if mark.seq > kept)
        kept = await connection.fetchval(SQL["last_older"], kept, first_lost.seq, first_lost.time)
        self.marks = await _marks(connection, 0, kept)
        return Rewind(kept, marks[-1].seq)

    def _add(self, new: list[Mark]) -> None:
        self.marks = (self.marks + new)[-KEPT_MARKS:]


async def _marks(connection: Connection, after: int, through: int) -> list[Mark]:
    rows = await connection.fetch(SQL["marks"], after, through, KEPT_MARKS)
    return [Mark(**row) for row in reversed(rows)]


async def _last_kept(connection: Connection, marks: list[Mark]) -> int | None:
    seq: int | None = await connection.fetchval(
        SQL["last_kept"], [mark.seq for mark in marks], [mark.id for mark in marks]
    )
    return seq
