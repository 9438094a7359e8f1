"""Which listings are one earthquake.

Two listings are linked when each chooses the other, and ties are broken by content. So the answer
is the same whichever listing came first, and whether a whole catalog is associated at once or a
neighbourhood at a time.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import NamedTuple

from jmafeed.catalog.association.candidates import Candidate, choices
from jmafeed.catalog.association.listing import Listing, State
from jmafeed.catalog.association.resemblance import contradict, log_odds, reason
from jmafeed.domain.agencies import JMA


class LinkRule(StrEnum):
    """An operator's decision on a pair of listings."""

    FORCE = "force"
    FORBID = "forbid"
    AUTOMATIC = "automatic"


# The `LinkRule` for pairs of listing ids, lesser first.
LinkRules = Mapping[tuple[int, int], str]
# The candidates of each listing, by its id.
Candidates = Mapping[int, list[Candidate]]


@dataclass(eq=False, slots=True)
class Group:
    """The listings of one earthquake, and for each of several, why it is among them."""

    listings: list[Listing]
    reasons: dict[int, str] = field(default_factory=dict)


class Association(NamedTuple):
    groups: list[Group]
    # Chosen by a listing, but not among those given. The groups hold only once there are none.
    lacking: set[int]


def associate(listings: list[Listing], candidates: Candidates, rules: LinkRules) -> Association:
    """Group the listings. A superseded line has no say: it follows the line that replaced it."""
    live = {
        listing.id: [each for each in candidates[listing.id] if not _is_gone(each.listing)]
        for listing in listings
        if not _is_gone(listing)
    }
    lines = [listing for listing in listings if not listing.jma_event_id]
    successions, lacking = _link(
        lines,
        {line.id: [x for x in candidates[line.id] if _succeeds(line, x.listing)] for line in lines},
        rules,
    )
    successors: dict[int, int] = {}
    successions = [group for group in successions if any(map(_is_gone, group.listings))]
    for group in successions:
        if in_force := [line for line in group.listings if not _is_gone(line)]:
            successor = max(in_force, key=lambda line: line.rank)
            successors |= {line.id: successor.id for line in group.listings if _is_gone(line)}

    inherited = {
        _pair(successors.get(one, one), successors.get(other, other)): rule
        for (one, other), rule in sorted(rules.items())
    }
    groups, also_lacking = _link(
        [x for x in listings if x.id in live], live, {**inherited, **rules}
    )
    group_of = {listing.id: group for group in groups for listing in group.listings}
    for succession in successions:
        old = list(filter(_is_gone, succession.listings))
        if old[0].id in successors:
            group = group_of[successors[old[0].id]]
            group.listings += old
            group.reasons = succession.reasons | group.reasons
        else:
            groups.append(succession)
    return Association(groups, lacking | also_lacking)


def _is_gone(listing: Listing) -> bool:
    return listing.state == State.SUPERSEDED


def _succeeds(line: Listing, other: Listing) -> bool:
    """Whether one of the two could be the line that replaced the other."""
    return (
        (_is_gone(line) or _is_gone(other))
        and not other.jma_event_id
        and line.agency == other.agency
    )


def _pair(one: int, other: int) -> tuple[int, int]:
    return min(one, other), max(one, other)


def _link(listings: list[Listing], candidates: Candidates, rules: LinkRules) -> Association:
    """Apply what an operator forced, then the choices that are mutual, best first."""
    groups = _Groups(listings, rules)
    for (one, other), rule in sorted(rules.items()):
        if rule == LinkRule.FORCE:
            groups.force(one, other)
    chosen = {
        (listing.id, choice.listing.id): (choice.log_odds, listing, choice.listing)
        for listing in listings
        if (found := candidates[listing.id])
        for choice in choices([x for x in found if not groups.forbidden(listing, x.listing)])
    }
    mutual = [
        link for (one, other), link in chosen.items() if one < other and (other, one) in chosen
    ]
    for _, first, second in sorted(mutual, key=lambda link: _priority(*link)):
        groups.link(first, second)
    lacking = {other for _, other in chosen if other not in groups.of}
    return Association(list(dict.fromkeys(groups.of.values())), lacking)


def _priority(odds: float, one: Listing, other: Listing) -> tuple[object, ...]:
    """Links within an agency come first, so that another's lines never change them."""
    return one.agency != other.agency, -odds, sorted(map(_content, (one, other)))


def _content(listing: Listing) -> tuple[object, ...]:
    """What orders listings that fit equally well, whichever came first."""
    values: tuple[float, ...] = ()
    if at := listing.footprint:
        stated = at.clock_s, at.leeway_s, at.latitude, at.longitude, at.depth_km, at.magnitude
        values = tuple(-1000 if value is None else value for value in stated)
    return (values, listing.jma_event_id or "", listing.rank[:3], listing.id)


class _Groups:
    def __init__(self, listings: Iterable[Listing], rules: LinkRules) -> None:
        self.of = {listing.id: Group([listing]) for listing in listings}
        self._rules = rules

    def force(self, one: int, other: int) -> None:
        if one not in self.of or other not in self.of or self.of[one] is self.of[other]:
            return
        if not any(
            self.forbidden(a, b) or State.CANCELLED in (a.state, b.state)
            for a, b in self._pairs(one, other)
        ):
            self._join(one, other, "forced by an operator")

    def link(self, one: Listing, other: Listing) -> None:
        """Join the two groups, unless something else in them speaks against it."""
        if self.of[one.id] is self.of[other.id]:
            return
        others = [(a, b) for a, b in self._pairs(one.id, other.id) if (a, b) != (one, other)]
        # What an agency keeps apart, a line of another does not bring together.
        if one.agency != other.agency and any(a.agency == b.agency == JMA for a, b in others):
            return
        if all(self._compatible(a, b) for a, b in others):
            self._join(one.id, other.id, reason(one, other))

    def forbidden(self, a: Listing, b: Listing) -> bool:
        return self._rules.get(_pair(a.id, b.id)) == LinkRule.FORBID

    def _compatible(self, a: Listing, b: Listing) -> bool:
        if not a.lists.isdisjoint(b.lists) or self.forbidden(a, b):
            return False
        if (a.footprint and a.footprint == b.footprint) or log_odds(a, b) > 0:
            return True
        # An agency's two lines must fit each other: a rough telegram between them proves nothing.
        is_rough = bool(a.jma_event_id or b.jma_event_id) or a.agency != b.agency
        return is_rough and not contradict(a, b)

    def _pairs(self, one: int, other: int) -> list[tuple[Listing, Listing]]:
        return [(a, b) for a in self.of[one].listings for b in self.of[other].listings]

    def _join(self, one: int, other: int, reason: str) -> None:
        kept, absorbed = self.of[one], self.of[other]
        kept.listings += absorbed.listings
        kept.reasons = {one: reason, other: reason} | kept.reasons | absorbed.reasons
        for listing in absorbed.listings:
            self.of[listing.id] = kept
