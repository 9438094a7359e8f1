"""The stored outlooks, their counts, and the earthquakes that they follow."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from typing import NamedTuple

from asyncpg import Range

from jmafeed.catalog.forecast_events import OutlookIssued
from jmafeed.catalog.log import NewEvent, emit
from jmafeed.catalog.query.earthquakes import MAGNITUDE_OR_8_SQL
from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.experiment.store import queue
from jmafeed.experiment.store.queue import JobKind, Priority, Request

SQL = statements(__file__)

# The windows and magnitudes of every stored outlook.
DAYS = (1, 7, 30)
MAGNITUDES = (4.0, 5.0, 6.0, 7.0)


class Epicentre(NamedTuple):
    """An earthquake as it was last located. It is not `listed` once cancelled or merged."""

    id: int
    time: datetime
    latitude: float
    longitude: float
    magnitude: float
    listed: bool


class EarlierOutlook(NamedTuple):
    issued_at: datetime
    catalog_seq: int


class OutlookWindow(NamedTuple):
    """What one row of the `outlooks` view counts."""

    latitude: float
    longitude: float
    radius_km: float
    starts_at: datetime
    ends_at: datetime
    days: int
    min_magnitude: float


async def epicentre(connection: Connection, earthquake_id: int) -> Epicentre | None:
    """None if it never had a place and a magnitude."""
    sql = SQL["epicentre"].format(magnitude=MAGNITUDE_OR_8_SQL)
    row = await connection.fetchrow(sql, earthquake_id)
    return Epicentre(**row) if row else None


async def followed(connection: Connection, since: datetime) -> list[Epicentre]:
    """The listed earthquakes that have had an outlook since then."""
    rows = await connection.fetch(SQL["followed"], since)
    found = [await epicentre(connection, row["earthquake_id"]) for row in rows]
    return [each for each in found if each and each.listed]


async def newest(connection: Connection, earthquake_id: int, count: int) -> list[EarlierOutlook]:
    """An earthquake's last outlooks, the newest first."""
    rows = await connection.fetch(SQL["newest"], earthquake_id, count)
    return [EarlierOutlook(**row) for row in rows]


async def put_outlook(connection: Connection, issued: OutlookIssued) -> None:
    """Store and announce it, and have it scored when its first window ends."""
    async with connection.transaction():
        await connection.execute(SQL["put_outlook"], issued.model_dump(mode="json"))
        first_end = issued.issued_at + timedelta(min(DAYS))
        await queue.request(connection, _scoring(issued.id, 0, first_end))
        await emit(connection, [NewEvent("outlook.issued", issued.earthquake_id, issued)])


async def windows(connection: Connection, id: int) -> list[OutlookWindow]:
    return [OutlookWindow(**row) for row in await connection.fetch(SQL["windows"], id)]


async def put_count(
    connection: Connection, id: int, window: OutlookWindow, observed: int, *, provisional: bool
) -> None:
    key = id, window.days, window.min_magnitude
    await connection.execute(SQL["put_count"], *key, observed, provisional)


async def request_scores(
    connection: Connection, spans: Sequence[tuple[datetime, datetime]], seq: int, due_at: datetime
) -> None:
    """Of every outlook that has an ended window which meets one of the spans."""
    if spans:
        ranges = [Range(*span) for span in spans]
        rows = await connection.fetch(SQL["ended_within"], ranges, due_at, timedelta(max(DAYS)))
        await queue.request(connection, *(_scoring(row["id"], seq, due_at) for row in rows))


def _scoring(id: int, seq: int, due_at: datetime) -> Request:
    return Request(JobKind.OUTLOOK_SCORE, str(id), seq, Priority.EVALUATION, due_at)
