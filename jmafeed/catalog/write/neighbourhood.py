"""Loading the listings that a change can affect, and revising their earthquakes."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from datetime import UTC, datetime, timedelta
from typing import Any, cast

from jmafeed.catalog.association.dossier import dossier_listing
from jmafeed.catalog.association.grouping import Candidate, associate, candidates
from jmafeed.catalog.association.listing import Listing, Origin, State, line_footprint
from jmafeed.catalog.association.resemblance import REACH_S
from jmafeed.catalog.association.revision import Change, Revision, StoredEarthquake, changes
from jmafeed.catalog.write.rows import ListingRow, revision_row, stored_revision
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.spans import Span, merged, uncovered

SQL = statements(__file__)

# Lines are found by their stated time, and a line's clock can be half a minute later.
MARGIN_S = REACH_S + 30
# How far from its EventID a telegram can change the catalog: the furthest that its clock can be,
# and as much again for the chain of links from there.
LOCK_MARGIN = timedelta(hours=2)


def around(listing: Listing) -> list[Span]:
    """Where everything that could be linked with a listing is found."""
    if listing.footprint is None:
        return []
    return [(listing.footprint.clock_s - MARGIN_S, listing.footprint.clock_s + MARGIN_S)]


async def lock_days(connection: Connection, first: datetime, last: datetime) -> datetime:
    """Keep other writers away from a period until the transaction ends, and return the time.

    Lock periods in time order, and before emitting, or two writers can wait for each other.
    """
    now: datetime = await connection.fetchval(
        SQL["lock_days"], first - LOCK_MARGIN, last + LOCK_MARGIN
    )
    return now


async def settle(
    connection: Connection, windows: Iterable[Span], ids: Collection[int], now: datetime
) -> list[Change]:
    """Associate anew the listings in `windows` or `ids`, and all that can affect them."""
    found = _Neighbourhood()
    loaded = merged(windows)
    await found.load(connection, loaded, ids)
    seeds, asked = set(found.listings), set(ids)
    while True:
        links = list(candidates(found.listings.values()))
        reached = found.connected(seeds, links)
        listings = [found.listings[id] for id in reached if id in found.listings]
        more_windows = uncovered(merged(w for each in listings for w in around(each)), loaded)
        more_ids = reached - found.listings.keys() - asked
        if not more_windows and not more_ids:
            break
        await found.load(connection, more_windows, more_ids)
        loaded = merged([*loaded, *more_windows])
        asked |= more_ids
    groups = associate(listings, [link for link in links if link.one.id in reached], found.rules)
    made = changes(groups, found.latest, now)
    await record(connection, made)
    return made


async def record(connection: Connection, made: list[Change]) -> None:
    if made:
        await connection.execute(SQL["record"], [revision_row(change) for change in made])


class _Neighbourhood:
    def __init__(self) -> None:
        self.listings: dict[int, Listing] = {}
        self.latest: dict[int, Revision] = {}
        self.rules: dict[tuple[int, int], str] = {}

    async def load(self, connection: Connection, windows: list[Span], ids: Collection[int]) -> None:
        starts = [datetime.fromtimestamp(start, UTC) for start, _ in windows]
        ends = [datetime.fromtimestamp(end, UTC) for _, end in windows]
        rows = await connection.fetch(SQL["listings"], starts, ends, list(ids))
        for row in cast(list[ListingRow], rows):
            id = row["id"]
            if line := row["line"]:
                self._add_line(row, line)
            else:
                self.listings[id] = dossier_listing(id, row["jma_event_id"], row["in_force"])
            if row["latest"]:
                self.latest[id] = stored_revision(row["latest"])
            for one, other, rule in row["rules"]:
                self.rules[one, other] = rule

    def _add_line(self, row: ListingRow, line: Mapping[str, Any]) -> None:
        id, covered, agency = row["id"], row["covered"], row["agency"]
        origin = Origin.from_row(dict(line.items(), quality=row["quality"], source=row["source"]))
        self.listings[id] = Listing(
            id,
            None,
            State.SUPERSEDED if row["superseded"] else State.LISTED,
            origin,
            frozenset([f"bulletin {line['bulletin_id']}"]),
            line_footprint(origin),
            tuple(row["rank"]),
            covered,
            agency,
        )
        unwritten = StoredEarthquake(State.LISTED, None, None, id, covered, None, origin, agency)
        self.latest[id] = Revision(1, row["imported_at"], unwritten)

    def connected(self, seeds: set[int], links: list[Candidate]) -> set[int]:
        """The ids that candidate links and rules lead to from `seeds`, loaded or not."""
        neighbours = defaultdict(list)
        for one, other in (*((link.one.id, link.other.id) for link in links), *self.rules):
            neighbours[one].append(other)
            neighbours[other].append(one)
        reached, frontier = set(seeds), list(seeds)
        while frontier:
            for id in neighbours.get(frontier.pop(), ()):
                if id not in reached:
                    reached.add(id)
                    frontier.append(id)
        return reached
