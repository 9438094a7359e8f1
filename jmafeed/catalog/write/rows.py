"""The rows that writers read and write, by the names of their columns."""

from collections.abc import Mapping
from datetime import datetime
from typing import Any, TypedDict

from jmafeed.catalog.association.dossier import InForce
from jmafeed.catalog.association.listing import Origin
from jmafeed.catalog.association.revision import Change, Revision, StoredEarthquake

# A row of `revisions`. `stored_revision` gives it its types.
RevisionRow = Mapping[str, Any]

_OWN_COLUMNS = [name for name in StoredEarthquake._fields if name not in ("origin", "agency")]


class DossierRow(TypedDict):
    """A dossier, with its latest revision if it has one."""

    id: int
    jma_event_id: str
    in_force: InForce
    latest: RevisionRow | None


class ListingRow(DossierRow):
    """A dossier, or else a `line` of `line_origins` with what its bulletin says of it."""

    line: Mapping[str, Any] | None
    quality: str
    source: str
    agency: str
    rank: list[int]
    imported_at: datetime
    covered: bool
    superseded: bool
    due_in_bulletin: bool
    merged_ids: list[int]
    rules: list[tuple[int, int, str]]


def revision_row(change: Change) -> RevisionRow:
    """The row that records a change. A column that it lacks is NULL."""
    revision, stored = change.after, change.after.stored
    row = {"id": change.id, "revision": revision.number, "known_from": revision.known_from}
    own = {name: getattr(stored, name) for name in _OWN_COLUMNS}
    return row | own | (stored.origin._asdict() if stored.origin else {})


def stored_revision(row: RevisionRow) -> Revision:
    """The inverse of `revision_row`."""
    origin = Origin.from_row(row) if row["time"] else None
    stored = StoredEarthquake(**{name: row[name] for name in _OWN_COLUMNS}, origin=origin)
    return Revision(row["revision"], row["known_from"], stored)
