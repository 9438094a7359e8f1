"""When a socket was listening, and so what may have been missed."""

import asyncio
from datetime import datetime

from jmafeed.domain.vocabulary import Clock
from jmafeed.sources.dmdata.state import DmdataState
from jmafeed.sources.health import HealthTracker
from jmafeed.sources.source import Gap
from jmafeed.sources.state import StateFile


class GapTracker:
    def __init__(self, state: StateFile[DmdataState], tracker: HealthTracker, clock: Clock) -> None:
        self._state = state
        self._tracker = tracker
        self._clock = clock
        self._open = 0
        self._heard_at = state.value.heard_until or clock()
        self.disconnected = asyncio.Event()  # set while no socket is open
        self.list_due = asyncio.Event()
        self.archives_due = asyncio.Event()
        self.stored: frozenset[str] = frozenset()  # ids that the catalog had at the last gap

    def opened(self) -> None:
        # Another socket that seems open proves nothing: it may have gone silent unnoticed.
        self.missed(self._heard_at)
        self._open += 1
        self.disconnected.clear()
        self.heard()

    def heard(self) -> None:
        self._heard_at = self._clock()
        self._tracker.working("receiving")

    def closed(self) -> None:
        self._open -= 1
        if not self._open:
            self.disconnected.set()
            self._tracker.failing("no socket is open")

    def missed(self, since: datetime) -> None:
        self._state.value.note_gap(since, self._clock())
        self._state.changed()
        self.list_due.set()
        self.archives_due.set()

    def refetch(self, gap: Gap) -> None:
        self._state.value.note_refetch(gap, self._clock())
        self.stored = gap.stored
        self.list_due.set()
        self.archives_due.set()

    def restart(self) -> None:
        """Start with no socket open, and with what an earlier run left of a gap."""
        self._open = 0
        self.disconnected.set()
        if self._state.value.relist_since or self._state.value.wanted:
            self.list_due.set()
        if self._state.value.refetch_days:
            self.archives_due.set()

    def checkpoint(self, oldest_undelivered: datetime | None) -> None:
        """Store where the gap starts if the process dies now."""
        self._state.value.heard_until = min(self._heard_at, oldest_undelivered or self._heard_at)
        self._state.changed()
