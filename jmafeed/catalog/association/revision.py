"""From a group of listings to the revisions and events that bring the catalog in line with it."""

from collections.abc import Iterator, Mapping
from datetime import datetime
from typing import NamedTuple

from jmafeed.bulletin.formats.mechanisms.jma import JmaMechanisms
from jmafeed.catalog.association.dossier import QUALITY_ORDER
from jmafeed.catalog.association.grouping import Group
from jmafeed.catalog.association.listing import (
    EARLY_WARNINGS,
    FELT_REPORTS,
    INSTRUMENTAL,
    PLACEHOLDERS,
    Listing,
    Origin,
    State,
)
from jmafeed.catalog.event_types import EarthquakeState, Merge
from jmafeed.catalog.log import NewEvent
from jmafeed.domain.agencies import JMA

TAKEN_OVER = "its own listing was withdrawn, and the earthquake goes on under another"


class StoredEarthquake(NamedTuple):
    """What a revision says of an id, by the names of the `revisions` table's columns."""

    state: str
    merged_into: int | None = None  # for one that is not merged, the id that took over
    link_reason: str | None = None
    listing_id: int | None = None  # the listing that gives the preferred origin
    covered: bool | None = None
    jma_event_id: str | None = None
    origin: Origin | None = None
    agency: str = JMA  # for events; it follows from `listing_id`, and is not stored


class Revision(NamedTuple):
    number: int
    known_from: datetime
    stored: StoredEarthquake


class Change(NamedTuple):
    id: int
    before: Revision | None
    after: Revision

    @property
    def was_listed(self) -> bool:
        return self.before is not None and self.before.stored.state == State.LISTED


def changes(groups: list[Group], latest: Mapping[int, Revision], now: datetime) -> list[Change]:
    """Merges come last, so that a follower already knows the earthquake that each one names."""
    wanted = dict(pair for group in groups for pair in _stored_earthquakes(group, latest))
    made = []
    for id, stored in (wanted | _taken_over(wanted, latest)).items():
        before = latest.get(id)
        if before is None:
            made.append(Change(id, None, Revision(1, now, stored)))
        elif before.stored._replace(agency=stored.agency) != stored:
            known_from = max(now, before.known_from)
            made.append(Change(id, before, Revision(before.number + 1, known_from, stored)))
    return sorted(made, key=lambda change: change.after.stored.merged_into is not None)


def _taken_over(
    wanted: Mapping[int, StoredEarthquake], latest: Mapping[int, Revision]
) -> dict[int, StoredEarthquake]:
    """An id whose own listing is gone goes on pointing at the earthquake that its others make."""
    successors: dict[int, int | None] = {}
    for id, before in sorted((id, latest[id].stored) for id in wanted.keys() & latest.keys()):
        if before.state != State.MERGED:
            successors[id] = before.merged_into or successors.get(id)
        elif before.merged_into is not None:
            earthquake_id = wanted[id].merged_into or id
            if wanted[earthquake_id].state == State.LISTED:
                successors[before.merged_into] = earthquake_id
    return {
        id: wanted[id]._replace(merged_into=successor, link_reason=TAKEN_OVER)
        for id, successor in successors.items()
        if successor and id in wanted and wanted[id].state in (State.CANCELLED, State.SUPERSEDED)
    }


def _stored_earthquakes(
    group: Group, latest: Mapping[int, Revision]
) -> Iterator[tuple[int, StoredEarthquake]]:
    def id_preference(listing: Listing) -> tuple[bool, bool, int]:
        """Keep the id that readers know: one in use, one that events have named, the oldest."""
        revision = latest.get(listing.id)
        in_use = revision is not None and revision.stored.state != State.MERGED
        unnamed_line = (
            revision is not None
            and not listing.jma_event_id
            and (revision.number == 1 or revision.stored.state == State.SUPERSEDED)
        )
        return not in_use, unnamed_line, listing.id

    keeper = min(group.listings, key=id_preference)
    yield keeper.id, earthquake(group.listings)
    for listing in group.listings:
        if listing is not keeper:
            reason = group.reasons[listing.id]
            yield (
                listing.id,
                StoredEarthquake(State.MERGED, keeper.id, reason, None, None, listing.jma_event_id),
            )


def earthquake(listings: list[Listing]) -> StoredEarthquake:
    """The best listing gives the origin. The EventID comes from the best that has one."""
    ranked = sorted(listings, key=_preference, reverse=True) if len(listings) > 1 else listings
    best = ranked[0]
    listed = [listing for listing in ranked if listing.state == State.LISTED]
    intensity = _max_intensity(listed)
    origin = best.origin
    if origin and intensity and intensity != origin.max_intensity:
        origin = origin._replace(max_intensity=intensity)
    if origin and (name := _region_name(origin, listed)) != origin.region_name:
        origin = origin._replace(region_name=name)
    dossiers = [listing for listing in ranked if listing.jma_event_id]
    named = max(dossiers, key=lambda listing: FELT_REPORTS in listing.lists, default=best)
    covered = any(listing.covered and listing.agency == best.agency for listing in listed)
    state = State.SUPERSEDED if _is_unconfirmed(listed) else best.state
    return StoredEarthquake(
        state, None, None, best.id, covered, named.jma_event_id, origin, best.agency
    )


def _max_intensity(ranked: list[Listing]) -> str | None:
    """The strongest of every EventID's and of the best line's, which corrects other lines.

    A flash counts only while nothing else states one, as it does under a single EventID.
    """
    stated = {each.id: x for each in ranked if each.origin and (x := each.origin.max_intensity)}
    stating = [each for each in ranked if each.id in stated]
    counted = [each for each in stating if not each.has_flash_intensity] or stating
    reports = [stated[each.id] for each in counted if each.jma_event_id]
    lines = [stated[each.id] for each in counted if not each.jma_event_id]
    return max([*lines[:1], *reports], key=lambda each: INSTRUMENTAL.get(each, -1), default=None)


def _region_name(origin: Origin, ranked: list[Listing]) -> str | None:
    """The preferred origin's own name, unless a mechanism file would romanise a Japanese one.

    The final bulletin's romanised names stay, since programs select its years by them.
    """
    if origin.source != JmaMechanisms.name:
        return origin.region_name
    names = (each.origin.region_name for each in ranked if each.origin and each.agency == JMA)
    return next((name for name in names if name and not name.isascii()), origin.region_name)


def _is_unconfirmed(ranked: list[Listing]) -> bool:
    """Whether only early warnings list it, where a bulletin would have a line if it were real."""
    return (
        bool(ranked)
        and ranked[0].due_in_bulletin
        and all(listing.lists <= {EARLY_WARNINGS, PLACEHOLDERS} for listing in ranked)
    )


def _preference(listing: Listing) -> tuple[object, ...]:
    origin = listing.origin
    return (
        listing.state == State.LISTED,
        listing.agency == JMA,
        origin is not None and origin.latitude is not None,
        QUALITY_ORDER[origin.quality] if origin else -1,
        # A later import revises only its own agency's, so between agencies the name decides.
        listing.rank[:3],
        listing.agency,
        listing.rank,
        listing.jma_event_id or "",
    )


def announcements(made: list[Change]) -> list[NewEvent]:
    """An event for each change in which readers of the catalog would see a difference."""
    return [event for change in made if (event := _announcement(change))]


def _announcement(change: Change) -> NewEvent | None:
    before = change.before.stored if change.before else None
    after = change.after.stored
    if after.merged_into is not None:
        if before and before.merged_into == after.merged_into:
            return None
        merge = Merge(
            id=after.merged_into,
            merged_id=change.id,
            merged_jma_event_id=after.jma_event_id,
            reason=after.link_reason or "",
        )
        return NewEvent("earthquake.merged", after.merged_into, merge)
    if after.state == State.LISTED:
        type, shown = "earthquake.updated" if change.was_listed else "earthquake.created", after
    elif before and change.was_listed:
        type, shown = "earthquake.cancelled", before
    else:
        return None
    values = shown.origin._asdict() if shown.origin else {}
    state = EarthquakeState(
        id=change.id,
        revision=change.after.number,
        jma_event_id=shown.jma_event_id,
        agency=shown.agency,
        **values,
    )
    return NewEvent(type, change.id, state)
