"""What the Atom source keeps across restarts."""

from datetime import date, datetime, timedelta

from pydantic import AwareDatetime, BaseModel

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

    def note_listed(self, urls: list[str], now: datetime) -> list[str]:
        """Return the URLs that are new, and forget those that no feed has listed for long."""
        new = [url for url in urls if url not in self.done and url not in self.wanted]
        self.wanted.update({url: Download(listed_at=now) for url in new})
        self.done.update({url: now.date() for url in urls if url in self.done})
        oldest = (now - REMEMBERED).date()
        self.done = {url: day for url, day in self.done.items() if day >= oldest}
        return new

    def note_done(self, url: str, now: datetime) -> None:
        del self.wanted[url]
        self.done[url] = now.date()
