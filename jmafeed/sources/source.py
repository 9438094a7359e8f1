"""What the daemon asks of a source, and what it gives one."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Protocol, runtime_checkable


@dataclass(frozen=True, slots=True)
class Arrival:
    """One telegram's bytes, as a source received them."""

    raw: bytes
    source: str  # a fixed name such as "atom": it becomes a metric label
    received_at: datetime
    reference: str | None = None  # the URL, path or provider's id; never a secret


# Returns once the bytes are safe, in the database or the spool; True unless they were rejected.
# It waits for as long as neither can take them, and may be called from many tasks at once.
Deliver = Callable[[Arrival], Awaitable[bool]]


@dataclass(frozen=True, slots=True)
class Health:
    """How one feed, socket or folder is doing, for `jmafeed status` and the page."""

    name: str
    ok: bool
    detail: str  # one sentence for an operator: what is happening, or what is wrong and what to do
    last_success: datetime | None = None
    missing: str | None = None  # what it has yet to catch up on, as a sentence
    backlog: int = 0  # the files, days or lists of that which it can fetch now


@dataclass(frozen=True, slots=True)
class Gap:
    """A time from which on the catalog may lack what the sources offer."""

    since: datetime  # telegrams issued or received from then on
    # If the database came back short, all that was stored after this is lost, however old.
    lost_after: datetime | None = None
    stored: frozenset[str] = frozenset()  # references and bulletins' names that need no fetching


class Source(Protocol):
    name: str

    async def run(self) -> None:
        """Deliver until cancelled, handing over on the way out what cannot be fetched again.

        The daemon counts an exception as a crash, and calls this again.
        """

    def health(self) -> list[Health]: ...


@runtime_checkable
class RefetchingSource(Source, Protocol):
    """A source that can be asked again for what it has delivered."""

    async def refetch(self, gap: Gap) -> None:
        """Note the gap so that it outlasts a restart. `run` fills it, and `health` tells of it."""
