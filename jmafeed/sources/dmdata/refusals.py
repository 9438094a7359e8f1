"""Downloads that DMDATA refused with 429, which can concern one id alone for some 40 minutes."""

from datetime import datetime, timedelta

from jmafeed.domain.vocabulary import Clock
from jmafeed.network.backoff import Backoff
from jmafeed.network.policy import RequestError

# `Backoff` cuts a delay by up to half, so the first is at least a minute.
FIRST_PAUSE_S = 120
LONGEST_PAUSE_S = 1800
REFUSALS_IN_A_ROW = 3  # then it is the address that is over the limit, not the id


class RefusedIds:
    def __init__(self, clock: Clock) -> None:
        self._clock = clock
        self._backoffs: dict[str, Backoff] = {}
        self._paused_until: dict[str, datetime] = {}
        self._in_a_row = 0

    def is_paused(self, download_id: str) -> bool:
        until = self._paused_until.get(download_id)
        # The upper bound holds unless the clock has been set back.
        return until is not None and 0 < (until - self._clock()).total_seconds() <= LONGEST_PAUSE_S

    def note_success(self, download_id: str) -> None:
        self._backoffs.pop(download_id, None)
        self._paused_until.pop(download_id, None)
        self._in_a_row = 0

    def note_refusal(self, download_id: str, error: RequestError) -> None:
        """Pause an id that met a 429. Raises the error if other ids would meet it too."""
        backoff = self._backoffs.setdefault(download_id, Backoff(FIRST_PAUSE_S, LONGEST_PAUSE_S))
        self._paused_until[download_id] = self._clock() + timedelta(seconds=backoff.next_delay_s())
        self._in_a_row += 1
        if self._in_a_row >= REFUSALS_IN_A_ROW:
            raise error
