"""How fast the experiment's tables grow with the default settings, from a replay of real days.

Each earthquake of M3.5 and above arrives as a telegram, and each day's list two days after it.
"""

import asyncio
from datetime import UTC, datetime

from benchmarks.scratch import databases, real
from jmafeed.catalog.query.files import read_catalog
from jmafeed.domain.hypocentres import COLUMNS
from jmafeed.experiment.settings import ExperimentSettings
from tests.support.catalog import add
from tests.support.experiment import MINUTE, Experiment, add_list, report
from tests.support.forecasts import DAY

FIRST, DAYS = datetime(2024, 6, 1, tzinfo=UTC), 10
BEGINNING = datetime(2021, 8, 1, tzinfo=UTC)
FELT_FROM = 3.5
SIZES = {
    "rates": """SELECT sum(length(deflated)) FROM blobs
                WHERE sha256 IN (SELECT rates FROM forecasts)""",
    "evaluations": "SELECT sum(pg_column_size(e.*)) FROM evaluations e",
    "their events": """SELECT sum(pg_column_size(e.*)) FROM events e
                       WHERE type IN ('forecast.issued', 'evaluation.completed')""",
}
# The one-day class is refitted every 30 days, and the others for each round.
FITS_A_YEAR = """
    SELECT sum(bytes * CASE class WHEN '1day' THEN 12 WHEN '3month' THEN 4 ELSE 1 END)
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
    connection, listed = experiment.connection, day - 3 * DAY
    await add_list(connection, listed, listed + DAY, between(rows, listed, listed + DAY))
    await experiment.run(day + MINUTE)
    for time, east, north, depth_km, magnitude in between(rows, day, day + DAY - 10 * MINUTE):
        if magnitude >= FELT_FROM:
            place = {"latitude": north, "longitude": east, "depth_km": depth_km}
            await add(connection, report(time, magnitude=magnitude, **place))
            await experiment.run(time + 4 * MINUTE)
    await experiment.run(day + DAY - 5 * MINUTE)


def between(rows, start, end):
    return [(time, *rest) for time, *rest in rows if start <= time < end]


async def main():
    rows = real_rows()
    async with databases() as create:
        database = await create()
        async with database.connection() as connection:
            experiment = Experiment(database, connection, **ExperimentSettings().model_dump())
            end = FIRST - 4 * DAY
            await add_list(connection, BEGINNING, end, between(rows, BEGINNING, end))
            await replay_day(experiment, rows, FIRST - DAY)
            before = {name: await connection.fetchval(sql) for name, sql in SIZES.items()}
            for day in range(DAYS):
                await replay_day(experiment, rows, FIRST + day * DAY)
            yearly = {
                name: (await connection.fetchval(sql) - before[name]) * 365 / DAYS
                for name, sql in SIZES.items()
            }
            yearly["parameters"] = await connection.fetchval(FITS_A_YEAR)
            updates = len(await experiment.forecasts("kind = 'update'"))
    for name, size in (yearly | {"in all": sum(yearly.values())}).items():
        print(f"{name}: {size / 1e6:.0f} MB a year")
    print(f"from {DAYS} days with {updates} updates, not counting indexes")


if __name__ == "__main__":
    asyncio.run(main())
