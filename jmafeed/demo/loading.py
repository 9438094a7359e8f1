"""Putting the demo's synthetic data into a catalog, with no waiting."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from io import BytesIO
from itertools import takewhile

from jmafeed.bulletin.options import ReadOptions
from jmafeed.catalog.query.contents import DEMO_SOURCE, SYNTHETIC_REFERENCE
from jmafeed.catalog.write.bulletins import import_bulletin
from jmafeed.catalog.write.stations import store_stations
from jmafeed.catalog.write.telegrams import append, examine_safely
from jmafeed.database.connections import Connection
from jmafeed.demo import scenario
from jmafeed.demo.history import as_csv, history
from jmafeed.demo.shaking import STATIONS
from jmafeed.domain.rows import Network
from jmafeed.domain.vocabulary import Clock, utc_now
from jmafeed.sources.source import Arrival

# Long enough for the main shock and some twenty aftershocks.
_SEQUENCE = timedelta(minutes=10)


async def load_demo(connection: Connection, clock: Clock = utc_now) -> None:
    """The catalog as it stands ten minutes into the demo. Needs a `Database.writer` connection."""
    now = clock()
    await load_past(connection, now - _SEQUENCE)
    shock = scenario.main_shock(now - _SEQUENCE)
    await _append(connection, scenario.reports(shock))
    mechanism = BytesIO(scenario.mechanism(shock))
    await import_bulletin(connection, mechanism, scenario.MECHANISM_FILE, ReadOptions())
    aftershocks = scenario.aftershocks(shock)
    await _append(connection, takewhile(lambda issue: issue.time <= now, aftershocks))


async def load_past(connection: Connection, start: datetime) -> None:
    """All that comes before the main shock at `start`."""
    for network in Network:
        await store_stations(connection, network, STATIONS)
    # The bulletin must end before the first telegram that it does not list.
    shocks = history(start - _SEQUENCE)
    await _append(connection, scenario.felt_reports(shocks))
    await import_bulletin(connection, BytesIO(as_csv(shocks)), "synthetic.csv", ReadOptions())
    await _append(connection, scenario.look_alikes(start))


async def _append(connection: Connection, issues: Iterable[scenario.Issue]) -> None:
    for time, raw in issues:
        arrival = Arrival(raw, DEMO_SOURCE, time, SYNTHETIC_REFERENCE)
        await append(connection, arrival, examine_safely(raw))
