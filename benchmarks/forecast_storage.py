"""How fast the experiment's tables grow with the default settings, from a replay of real days.

Each earthquake of M3.5 and above arrives as a telegram, and each day's list two days after it.
Sizes are those on disk, with indexes. `events` also holds the events of those telegrams.

python -m benchmarks.forecast_storage [REGION ...]
"""

import argparse
import asyncio
from datetime import UTC, datetime

from benchmarks.scratch import Verdict, databases, real
from jmafeed.catalog.temporary.files import read_catalog
from jmafeed.domain.hypocentres import COLUMNS
from jmafeed.forecast.grid.schedule import HOURLY, class_named
from tests.support.catalog import add
from tests.support.experiment import HOUR, MINUTE, SMALL, Experiment, add_list, report
from tests.support.forecasts import DAY

FIRST, DAYS = datetime(2023, 6, 5, tzinfo=UTC), 2
# A round's scores are not all stored until its list has come.
LIST_DELAY_DAYS = 3
BEGINNING = datetime(2021, 8, 1, tzinfo=UTC)
FELT_FROM = 3.5
TABLES = "blobs", "forecasts", "evaluations", "events"
# The hourly and one-day classes are refitted every 30 days, and the others for each round.
FITS_A_YEAR = """
    SELECT sum(bytes * CASE WHEN class IN ('1hour', '1day') THEN 12
                            WHEN class = '3month' THEN 4 ELSE 1 END)
    FROM (SELECT class, max(length(deflated)) AS bytes
          FROM fits JOIN blobs ON sha256 = parameters GROUP BY model, grid, class) each
"""


def real_rows():
    listed = read_catalog([real("catalogs/daily-list-2021-08-to-2024-06-m2.5.csv")])
    columns = [getattr(listed, name).tolist() for name in COLUMNS]
    return [
        (datetime.fromtimestamp(time_s, UTC), east, north, depth_km, magnitude)
        for time_s, north, east, depth_km, magnitude in zip(*columns, strict=True)
    ]


async def replay_day(experiment, rows, day):
    connection, listed = experiment.connection, day - LIST_DELAY_DAYS * DAY
    await add_list(connection, listed, listed + DAY, between(rows, listed, listed + DAY))
    for hour in (day + n * HOUR for n in range(24)):
        await experiment.run(hour + MINUTE)
        reported = between(rows, hour - 3 * MINUTE, hour + 55 * MINUTE)
        for time, east, north, depth_km, magnitude in reported:
            if magnitude >= FELT_FROM:
                place = {"latitude": north, "longitude": east, "depth_km": depth_km}
                await add(connection, report(time, magnitude=magnitude, **place))
                await experiment.run(time + 4 * MINUTE)
        await experiment.run(class_named(HOURLY).issue_time(hour + HOUR))


async def sizes(connection):
    query = "SELECT pg_total_relation_size($1::text::regclass)"
    return {table: await connection.fetchval(query, table) for table in TABLES}


def between(rows, start, end):
    return [(time, *rest) for time, *rest in rows if start <= time < end]


async def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("regions", nargs="*", help="to run only these")
    settings = dict.fromkeys(SMALL) | {"regions": parser.parse_args().regions or None}
    rows = real_rows()
    async with databases() as create:
        database = await create()
        async with database.connection() as connection:
            experiment = Experiment(database, connection, **settings)
            end = FIRST - 2 * LIST_DELAY_DAYS * DAY
            await add_list(connection, BEGINNING, end, between(rows, BEGINNING, end))
            for day in range(-LIST_DELAY_DAYS, 0):
                await replay_day(experiment, rows, FIRST + day * DAY)
            before = await sizes(connection)
            for day in range(DAYS):
                await replay_day(experiment, rows, FIRST + day * DAY)
            after = await sizes(connection)
            yearly = {table: (after[table] - before[table]) * 365 / DAYS for table in TABLES}
            yearly["parameters"] = await connection.fetchval(FITS_A_YEAR)
            updates = len(await experiment.forecasts("kind = 'update' AND starts_at > $1", FIRST))
    for name, size in yearly.items():
        print(f"{name}: {size / 1e6:.0f} MB a year")
    print(f"from {DAYS} days with {updates} updates")
    verdict = Verdict()
    verdict.show("in all", sum(yearly.values()) / 1e6, " MB a year", most=1000)
    verdict.exit()


if __name__ == "__main__":
    asyncio.run(main())
