"""Loading the listings that a change can affect, and revising their earthquakes."""

from collections.abc import Collection, Iterator
from datetime import UTC, datetime, timedelta
from typing import cast

from jmafeed.catalog.association.candidates import Candidate, ListingIndex
from jmafeed.catalog.association.dossier import dossier_listing
from jmafeed.catalog.association.grouping import associate
from jmafeed.catalog.association.listing import Listing, Origin, State, line_footprint
from jmafeed.catalog.association.resemblance import REACH_S
from jmafeed.catalog.association.revision import Change, Revision, StoredEarthquake, changes
from jmafeed.catalog.write.rows import ListingRow, revision_row, stored_revision
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.spans import Span, merged, uncovered

SQL = statements(__file__)
_LISTINGS = SQL["listings"].format(is_superseded=SQL["is_superseded"])

# Lines are found by their stated time, and a line's clock can be half a minute later.
MARGIN_S = REACH_S + 30
# How far from its EventID a telegram can change the catalog: the furthest that its clock can be,
# and as much again for the chain of links from there.
LOCK_MARGIN = timedelta(hours=2)


async def lock_days(connection: Connection, first: datetime, last: datetime) -> datetime:
    """Keep other writers away from a period until the transaction ends, and return the time.

    Lock periods in time order, and before emitting, or two writers can wait for each other.
    """
    now: datetime = await connection.fetchval(
        SQL["lock_days"], first - LOCK_MARGIN, last + LOCK_MARGIN
    )
    return now


async def settle(
    connection: Connection, ids: Collection[int], now: datetime, former: Collection[Listing] = ()
) -> list[Change]:
    """Associate anew the listings `ids`, which have changed, and all that they can affect.

    `former` is what they were before, where that was at another time or place.
    """
    found = _Neighbourhood(connection)
    await found.load(ids, former)
    changed = [*former, *(found.listings[id] for id in ids)]
    await found.load([], changed)
    # Only a candidate of a changed listing can choose differently.
    wanted = {
        *ids,
        *(each.listing.id for one in changed for each in found.index.candidates(one)),
    }
    candidates: dict[int, list[Candidate]] = {}
    while True:
        listings = await found.with_ties(wanted)
        await found.load([], listings)
        wanted = {listing.id for listing in listings}
        for id in wanted - candidates.keys():
            candidates[id] = found.index.candidates(found.listings[id])
        groups, lacking = associate(listings, candidates, found.rules)
        if not lacking:
            break
        wanted |= lacking
    made = changes(groups, {id: each for id in wanted if (each := found.latest(id))}, now)
    await record(connection, made)
    return made


async def record(connection: Connection, made: list[Change]) -> None:
    if made:
        await connection.execute(SQL["record"], [revision_row(change) for change in made])


class _Neighbourhood:
    """The part of the catalog that has been read so far."""

    def __init__(self, connection: Connection) -> None:
        self.listings: dict[int, Listing] = {}
        self.rules: dict[tuple[int, int], str] = {}
        self.index = ListingIndex()
        self._connection = connection
        self._rows: dict[int, ListingRow] = {}
        self._windows: list[Span] = []

    async def load(self, ids: Collection[int], near: Collection[Listing] = ()) -> None:
        """Read the listings `ids`, and all that could be linked with those in `near`."""
        clocks = (listing.footprint.clock_s for listing in near if listing.footprint)
        windows = uncovered(merged((at - REACH_S, at + REACH_S) for at in clocks), self._windows)
        ids = [id for id in ids if id not in self.listings]
        if not windows and not ids:
            return
        starts = [datetime.fromtimestamp(start, UTC) for start, _ in windows]
        ends = [datetime.fromtimestamp(end, UTC) for _, end in windows]
        rows = await self._connection.fetch(_LISTINGS, starts, ends, ids)
        self._windows = merged([*self._windows, *windows])
        for row in cast(list[ListingRow], rows):
            if (id := row["id"]) not in self._rows:
                self._rows[id] = row
                self.listings[id] = _listing(row)
                self.index.add(self.listings[id])
                for one, other, rule in row["rules"]:
                    self.rules[one, other] = rule

    async def with_ties(self, ids: set[int]) -> list[Listing]:
        """The listings `ids`, with all that rules and stored links tie to them."""
        reached: set[int] = set()
        while ids := ids - reached:
            await self.load(ids)
            reached |= ids
            ids = {tied for id in ids for tied in _ties(self._rows[id])}
        return [self.listings[id] for id in sorted(reached)]

    def latest(self, id: int) -> Revision | None:
        """A listing's latest revision. A line is its own first revision."""
        row, listing = self._rows[id], self.listings[id]
        if row["latest"]:
            return stored_revision(row["latest"])
        if listing.jma_event_id:
            return None
        unwritten = StoredEarthquake(
            State.LISTED, None, None, id, listing.covered, None, listing.origin, listing.agency
        )
        return Revision(1, row["imported_at"], unwritten)


def _listing(row: ListingRow) -> Listing:
    if (line := row["line"]) is None:
        listing = dossier_listing(row["id"], row["jma_event_id"], row["in_force"])
        return listing._replace(due_in_bulletin=True) if row["due_in_bulletin"] else listing
    origin = Origin.from_row(dict(line.items(), quality=row["quality"], source=row["source"]))
    return Listing(
        row["id"],
        None,
        State.SUPERSEDED if row["superseded"] else State.LISTED,
        origin,
        frozenset([f"bulletin {line['bulletin_id']}"]),
        line_footprint(origin),
        tuple(row["rank"]),
        row["covered"],
        row["agency"],
    )


def _ties(row: ListingRow) -> Iterator[int]:
    """The ids that share a rule or a stored earthquake with a listing."""
    for one, other, _ in row["rules"]:
        yield from (one, other)
    yield from row["merged_ids"]
    if row["latest"] and row["latest"]["state"] == State.MERGED:
        yield row["latest"]["merged_into"]
