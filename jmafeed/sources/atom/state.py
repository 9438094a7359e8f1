"""What the Atom source keeps across restarts."""

from datetime import UTC, date, datetime, timedelta

from pydantic import AwareDatetime, BaseModel

from jmafeed.sources.source import Gap

# The long feed reaches back a week, so nothing older can be offered again.
REMEMBERED = timedelta(days=14)


class Download(BaseModel):
    """A telegram that was listed and has not been delivered whole."""

    listed_at: AwareDatetime
    failures: int = 0
    refused_sha256: str | None = None  # of the bad bytes that were last delivered in its place


class AtomState(BaseModel):
    """One file, so that a feed's validators are never on disk without the entries it listed."""

    conditions: dict[str, dict[str, str]] = {}  # by feed URL: the headers that ask for a 304
    wanted: dict[str, Download] = {}
    done: dict[str, date] = {}  # by telegram URL: when a feed last listed it
    budget_day: date | None = None
    spent_bytes: int = 0
    refetch_since: AwareDatetime | None = None  # set until a gap has been filled

    def note_listed(self, urls: list[str], now: datetime) -> list[str]:
        """Return the URLs that are new, and forget those that no feed has listed for long."""
        new = [url for url in urls if url not in self.done and url not in self.wanted]
        self.wanted.update({url: Download(listed_at=now) for url in new})
        self.done.update({url: now.date() for url in urls if url in self.done})
        oldest = (now - REMEMBERED).date()
        self.done = {url: day for url, day in self.done.items() if day >= oldest}
        return new

    def note_gap(self, gap: Gap, now: datetime) -> list[str]:
        """Want again the URLs that may be in the gap, and return them."""
        first_day = gap.since.astimezone(UTC).date()
        again = [
            url for url, day in self.done.items() if day >= first_day and url not in gap.stored
        ]
        for url in again:
            del self.done[url]
            # JMA may have withdrawn it since, so it is not tried for another two weeks.
            self.wanted[url] = Download(listed_at=now - REMEMBERED)
        self.refetch_since = min(gap.since, self.refetch_since or gap.since)
        return again

    def note_done(self, url: str, now: datetime) -> None:
        del self.wanted[url]
        self.done[url] = now.date()
