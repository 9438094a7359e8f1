"""What the daemon asks of a source, and what it gives one."""

from collections.abc import Awaitable, Callable
from dataclasses import dataclass
from datetime import datetime
from typing import Protocol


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


class Source(Protocol):
    name: str

    async def run(self) -> None:
        """Deliver until cancelled, handing over on the way out what cannot be fetched again.

        The daemon counts an exception as a crash, and calls this again.
        """

    def health(self) -> list[Health]: ...
