"""Keeping a series' serials in order, though some go through the spool and some do not."""

import time
from typing import NamedTuple

from jmafeed.telegram.glance import Glance

# A telegram that cannot be stored holds back the later serials for no longer than this.
HOLD_S = 10


class _Pending(NamedTuple):
    since: float
    spooled: bool


class SerialOrder:
    """The serials that have arrived and are not stored yet."""

    def __init__(self) -> None:
        self._series: dict[object, dict[int, _Pending]] = {}

    def note_arrived(self, telegram: Glance) -> None:
        if telegram.series:
            pending = self._series.setdefault(telegram.series, {})
            pending.setdefault(telegram.serial, _Pending(time.monotonic(), spooled=False))

    def note_spooled(self, telegram: Glance) -> None:
        pending = self._series.get(telegram.series, {})
        if telegram.serial in pending:
            pending[telegram.serial] = pending[telegram.serial]._replace(spooled=True)

    def note_stored(self, telegram: Glance) -> None:
        pending = self._series.get(telegram.series, {})
        if pending.pop(telegram.serial, None) and not pending:
            del self._series[telegram.series]

    def has_earlier(self, telegram: Glance, *, spooled_only: bool = False) -> bool:
        """Whether a lower serial of the same series should be stored first."""
        recent = time.monotonic() - HOLD_S
        return any(
            serial < telegram.serial and each.since > recent and (each.spooled or not spooled_only)
            for serial, each in self._series.get(telegram.series, {}).items()
        )
