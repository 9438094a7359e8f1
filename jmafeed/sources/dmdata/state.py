"""What the DMDATA source keeps across restarts."""

import secrets
from datetime import date, datetime, timedelta

from pydantic import AwareDatetime, BaseModel, Field

from jmafeed.domain.vocabulary import JST
from jmafeed.sources.bulletins.files import days
from jmafeed.sources.source import Gap

# Ample for the hour between two readings of the list. Forgetting one costs only a download.
REMEMBERED_TELEGRAMS = 2000
REMEMBERED_SOCKETS = 16
LONGEST_GAP = timedelta(days=366)
FIRST_ARCHIVE = date(2020, 11, 18)
CLOCK_SKEW = timedelta(minutes=1)


class DmdataState(BaseModel):
    # Tells this installation's sockets from the account's others. At most 24 bytes.
    app_name: str = Field(default_factory=lambda: f"jmafeed-{secrets.token_hex(6)}")
    socket_ids: list[int] = []  # opened by us, and not known to be closed
    heard_until: AwareDatetime | None = None  # what a socket brought before this is delivered
    listed_until: AwareDatetime | None = None  # by DMDATA's clock
    wanted: dict[str, int] = {}  # listed telegrams, newest last, each with its failed tries
    # Ids that the list can show, in order of arrival, each with when it was delivered if known.
    delivered: dict[str, AwareDatetime | None] = {}
    gap_days: set[date] = set()
    archives_done: dict[str, date] = {}
    relist_since: AwareDatetime | None = None  # set until the list has been read back to a gap
    refetch_days: set[date] = set()  # of that gap, whose archives have not been looked for
    awaited_days: set[date] = set()  # of that gap, whose archives are not built yet
    download_times: list[AwareDatetime] = []  # so that a restart does not reset the rate limit

    def note_socket(self, socket_id: int) -> None:
        self.socket_ids = [*self.socket_ids, socket_id][-REMEMBERED_SOCKETS:]

    def forget_socket(self, socket_id: int) -> None:
        self.socket_ids = [other for other in self.socket_ids if other != socket_id]

    def note_delivered(self, telegram_id: str, at: datetime | None) -> None:
        self.wanted.pop(telegram_id, None)
        self.delivered[telegram_id] = at
        if len(self.delivered) > REMEMBERED_TELEGRAMS:
            del self.delivered[next(iter(self.delivered))]

    def note_gap(self, start: datetime, end: datetime) -> None:
        first = (max(min(start, end), end - LONGEST_GAP) - CLOCK_SKEW).astimezone(JST).date()
        last = (end + CLOCK_SKEW).astimezone(JST).date()
        self.gap_days.update(days(first, last + timedelta(days=1)))

    def note_refetch(self, gap: Gap, now: datetime) -> None:
        """Want again what the list and the archives hold of a gap in the catalog."""
        self.relist_since = min(gap.since, self.relist_since or gap.since)
        for telegram_id, at in list(self.delivered.items()):
            if telegram_id not in gap.stored:
                del self.delivered[telegram_id]
                if gap.lost_after and at and at >= gap.lost_after:  # it may be older than the gap
                    self.wanted.setdefault(telegram_id, 0)
        first = max(gap.since.astimezone(JST).date(), FIRST_ARCHIVE)
        self.refetch_days.update(days(first, now.astimezone(JST).date() + timedelta(days=1)))
        self.gap_days |= self.refetch_days
        self.archives_done = {}
