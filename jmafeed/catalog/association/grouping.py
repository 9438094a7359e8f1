"""Which listings are one earthquake.

Only listings joined by a chain of candidate links can affect each other, and ties are broken by
content. So the answer is the same whichever listing came first, and whether a whole catalog is
associated at once or a neighbourhood at a time.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from jmafeed.catalog.association.listing import Listing, State
from jmafeed.catalog.association.resemblance import IDENTICAL, REACH_S, contradict, resemblance

# A link is in doubt, and is not made, while a rival costs less than this much more.
DOUBT = 1.0

# What an operator decided for pairs of listing ids, lesser first: "force", "forbid" or "automatic".
LinkRules = Mapping[tuple[int, int], str]


class Candidate(NamedTuple):
    cost: float
    reason: str
    one: Listing
    other: Listing


@dataclass(eq=False, slots=True)
class Group:
    """The listings of one earthquake, and for each of several, why it is among them."""

    listings: list[Listing]
    reasons: dict[int, str] = field(default_factory=dict)


def candidates(listings: Iterable[Listing]) -> Iterator[Candidate]:
    timed = sorted(
        ((listing.footprint.clock_s, listing) for listing in listings if listing.footprint),
        key=lambda pair: pair[0],
    )
    for position, (clock_s, one) in enumerate(timed):
        for later in range(position + 1, len(timed)):
            later_s, other = timed[later]
            if later_s - clock_s > REACH_S:
                break
            if fit := resemblance(one, other):
                yield Candidate(fit.cost, fit.reason, one, other)


def associate(listings: list[Listing], links: list[Candidate], rules: LinkRules) -> list[Group]:
    """Group the listings. A superseded line has no say: it follows the line that replaced it."""
    gone = {listing.id for listing in listings if listing.state == State.SUPERSEDED}
    if not gone:
        return _link(listings, links, rules)
    lines = [listing for listing in listings if not listing.jma_event_id]
    successions = _link(lines, [x for x in links if {x.one.id, x.other.id} & gone], rules)
    successors: dict[int, int] = {}
    for group in successions:
        if in_force := [line for line in group.listings if line.id not in gone]:
            successor = max(in_force, key=lambda line: line.rank)
            successors |= {line.id: successor.id for line in group.listings if line.id in gone}

    inherited = {
        _pair(successors.get(one, one), successors.get(other, other)): rule
        for (one, other), rule in sorted(rules.items())
    }
    groups = _link([x for x in listings if x.id not in gone], links, {**inherited, **rules})
    group_of = {listing.id: group for group in groups for listing in group.listings}
    for succession in successions:
        old = [line for line in succession.listings if line.id in gone]
        if old and old[0].id in successors:
            group = group_of[successors[old[0].id]]
            group.listings += old
            group.reasons = succession.reasons | group.reasons
        elif old:
            groups.append(succession)
    return groups


def _pair(one: int, other: int) -> tuple[int, int]:
    return min(one, other), max(one, other)


def _link(listings: list[Listing], links: list[Candidate], rules: LinkRules) -> list[Group]:
    """Apply what an operator forced, then the candidate links that are beyond doubt, best first."""
    ids = {listing.id for listing in listings}
    links = [link for link in links if link.one.id in ids and link.other.id in ids]
    groups = _Groups(listings, links, rules)
    for (one, other), rule in sorted(rules.items()):
        if rule == "force":
            groups.force(one, other)
    doubtful = sorted(
        links, key=lambda link: (link.cost, sorted(map(_content, (link.one, link.other))))
    )
    while True:
        # A link that is made can take a rival out of the running, so go round again.
        left = [link for link in doubtful if not groups.decide(link)]
        if len(left) == len(doubtful):
            return list(dict.fromkeys(groups.of.values()))
        doubtful = left


def _content(listing: Listing) -> tuple[object, ...]:
    """What orders listings that fit equally well, whichever came first."""
    values: tuple[float, ...] = ()
    if at := listing.footprint:
        stated = at.clock_s, at.leeway_s, at.latitude, at.longitude, at.depth_km, at.magnitude
        values = tuple(-1000 if value is None else value for value in stated)
    return (values, listing.jma_event_id or "", listing.id)


class _Groups:
    def __init__(
        self, listings: Iterable[Listing], links: list[Candidate], rules: LinkRules
    ) -> None:
        self.of = {listing.id: Group([listing]) for listing in listings}
        self._rules = rules
        self._costs: defaultdict[int, dict[int, tuple[float, Listing]]] = defaultdict(dict)
        for link in links:
            self._costs[link.one.id][link.other.id] = link.cost, link.other
            self._costs[link.other.id][link.one.id] = link.cost, link.one

    def force(self, one: int, other: int) -> None:
        if one not in self.of or other not in self.of or self.of[one] is self.of[other]:
            return
        if not any(
            self._forbidden(a, b) or State.CANCELLED in (a.state, b.state)
            for a, b in self._pairs(one, other)
        ):
            self._join(one, other, "forced by an operator")

    def decide(self, link: Candidate) -> bool:
        """Make the link or rule it out. False if it is still in doubt."""
        one, other = link.one, link.other
        if not self._can_join(one.id, other.id):
            return True
        if link.cost != IDENTICAL and (
            self._has_rival(one, other, link.cost) or self._has_rival(other, one, link.cost)
        ):
            return False
        self._join(one.id, other.id, link.reason)
        return True

    def _has_rival(self, one: Listing, other: Listing, cost: float) -> bool:
        """Whether another entry of `other`'s list could about as well be `one`."""
        return any(
            rival.id != other.id
            and rival_cost < cost + DOUBT
            and not rival.lists.isdisjoint(other.lists)
            and self._can_join(one.id, rival.id)
            for rival_cost, rival in self._costs[one.id].values()
        )

    def _can_join(self, one: int, other: int) -> bool:
        return self.of[one] is not self.of[other] and all(
            a.lists.isdisjoint(b.lists) and not self._forbidden(a, b) and self._agree(a, b)
            for a, b in self._pairs(one, other)
        )

    def _agree(self, a: Listing, b: Listing) -> bool:
        if b.id in self._costs[a.id]:
            return True
        # Two lines must fit each other: a rough telegram between them proves nothing.
        return bool(a.jma_event_id or b.jma_event_id) and not contradict(a, b)

    def _forbidden(self, a: Listing, b: Listing) -> bool:
        return self._rules.get(_pair(a.id, b.id)) == "forbid"

    def _pairs(self, one: int, other: int) -> Iterator[tuple[Listing, Listing]]:
        return ((a, b) for a in self.of[one].listings for b in self.of[other].listings)

    def _join(self, one: int, other: int, reason: str) -> None:
        kept, absorbed = self.of[one], self.of[other]
        kept.listings += absorbed.listings
        kept.reasons = {one: reason, other: reason} | kept.reasons | absorbed.reasons
        for listing in absorbed.listings:
            self.of[listing.id] = kept
