"""One earthquake's readings, with the positions of their stations."""

from jmafeed.catalog.query.earthquakes import earthquakes_query
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.domain.rows import EarthquakeRow, Network, Reading, Shaking
from jmafeed.domain.selection import select
from jmafeed.errors import JmafeedError

SQL = statements(__file__)
_TELEGRAM_TYPES = {Network.INTENSITY: "VXSE53", Network.REALTIME: "VXSE47"}


class NoReadings(JmafeedError):
    """The earthquake is unknown, or no telegram or file lists stations for it."""


async def load_shaking(connection: Connection, network: Network, eventid: str | None) -> Shaking:
    """The earthquake with this id or JMA EventID, or else the newest that has readings."""
    telegram_type = _TELEGRAM_TYPES[network]
    if eventid is None:
        rows = await connection.fetch(SQL["newest_event_ids"], telegram_type)
        candidates = [row["jma_event_id"] for row in rows]
        if not candidates and network is Network.INTENSITY:
            candidates = await connection.fetchval(SQL["newest_in_files"])
    else:
        candidates = [eventid]
    for candidate in candidates:
        sql, arguments = earthquakes_query(select(eventid=candidate))
        earthquake = await connection.fetchrow(sql, *arguments)
        if earthquake is None and eventid is not None:
            raise NoReadings(f"the catalog has no earthquake with the id or EventID {eventid!r}")
        if earthquake and (rows := await connection.fetch(SQL[network], earthquake["id"])):
            entry = EarthquakeRow._make(earthquake[column] for column in EarthquakeRow._fields)
            return Shaking(entry, [Reading(**row) for row in rows])
    which = "any earthquake" if eventid is None else f"earthquake {eventid}"
    raise NoReadings(f"no {telegram_type} telegram lists stations for {which}")
