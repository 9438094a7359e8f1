"""Which listings could be one earthquake, and which of them each listing would choose.

A listing's choices depend only on what lies within `REACH_S` of it. So a change reaches its own
candidates and no further, however long the swarm that it is part of.
"""

import math
from bisect import bisect_left, bisect_right, insort
from collections.abc import Iterable, Iterator
from operator import attrgetter
from typing import NamedTuple

from jmafeed.catalog.association.listing import Footprint, Listing
from jmafeed.catalog.association.resemblance import REACH_S, log_odds

# A choice is in doubt, and is not made, while a rival's log odds are within this of the best.
DOUBT = 0.3
# More lines of one file than this at one instant state a date or a default, not an origin time.
# Such a line is linked only with its copy in another file.
CROWD = 30
IDENTICAL = math.inf
_ID = attrgetter("id")


class Candidate(NamedTuple):
    log_odds: float
    listing: Listing


def choices(candidates: list[Candidate]) -> list[Candidate]:
    """Those that no other entry of their own list comes near."""
    return [
        candidate
        for candidate in candidates
        if not any(
            rival is not candidate
            and rival.log_odds > candidate.log_odds - DOUBT
            and not rival.listing.lists.isdisjoint(candidate.listing.lists)
            for rival in candidates
        )
    ]


class ListingIndex:
    """Listings by time, in which to find the candidates of any of them."""

    def __init__(self, listings: Iterable[Listing] = ()) -> None:
        self._clocks: list[float] = []
        # At each clock, the entries of each list.
        self._entries: dict[float, dict[frozenset[str], list[Listing]]] = {}
        # For each footprint, the lines of each file that have it.
        self._copies: dict[Footprint, dict[frozenset[str], list[Listing]]] = {}
        for listing in listings:
            self.add(listing)

    def add(self, listing: Listing) -> None:
        if footprint := listing.footprint:
            if footprint.clock_s not in self._entries:
                insort(self._clocks, footprint.clock_s)
            by_list = self._entries.setdefault(footprint.clock_s, {})
            by_list.setdefault(listing.lists, []).append(listing)
            if not listing.jma_event_id:
                copies = self._copies.setdefault(footprint, {}).setdefault(listing.lists, [])
                insort(copies, listing, key=_ID)

    def candidates(self, listing: Listing) -> list[Candidate]:
        """The entries of other lists that are likelier than not to be the same earthquake."""
        if listing.footprint is None:
            return []
        found = []
        if not listing.jma_event_id:
            found = [Candidate(IDENTICAL, copy) for copy in self._same(listing, listing.footprint)]
            if _is_crowd(self._entries[listing.footprint.clock_s][listing.lists]):
                return found
        for other in self._near(listing.footprint.clock_s, listing.lists):
            is_copy = other.footprint == listing.footprint and not listing.jma_event_id
            if other.id != listing.id and not is_copy and (odds := log_odds(listing, other)) > 0:
                found.append(Candidate(odds, other))
        return found

    def _same(self, line: Listing, footprint: Footprint) -> Iterator[Listing]:
        """A file can hold one line twice. Its nth copy pairs with the nth in each other file."""
        by_file = self._copies[footprint]
        number = bisect_left(by_file[line.lists], line.id, key=_ID)
        for lists, copies in by_file.items():
            if lists != line.lists and number < len(copies):
                yield copies[number]

    def _near(self, clock_s: float, own_lists: frozenset[str]) -> Iterator[Listing]:
        first = bisect_left(self._clocks, clock_s - REACH_S)
        last = bisect_right(self._clocks, clock_s + REACH_S)
        for near_s in self._clocks[first:last]:
            for lists, entries in self._entries[near_s].items():
                if lists.isdisjoint(own_lists) and not _is_crowd(entries):
                    yield from entries


def _is_crowd(entries: list[Listing]) -> bool:
    return len(entries) > CROWD and not entries[0].jma_event_id
