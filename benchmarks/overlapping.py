"""Imports that meet what is there: another agency's file, rows of one instant, daily lists."""

import asyncio
import gzip
import itertools
import random
import time
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.scratch import DAILY_LIST, Verdict, databases, real
from jmafeed.catalog.temporary.files import read_catalog
from tests.support.catalog import add_bulletin, table

OTHER_LINES = 12_000
LARGER_LIST = "catalogs/daily-list-2021-08-to-2024-06-m2.5.csv"
DAYS = 100


async def seconds_to_import(connection, *files, **options):
    start = time.perf_counter()
    for content in files:
        await add_bulletin(connection, content, **options)
    return time.perf_counter() - start


def as_another_agency(rows):
    """The list's largest earthquakes, each moved as a global network's solution would be."""
    rng = random.Random(0)
    cells = [row.split(",")[:5] for row in rows]
    largest = sorted((x for x in cells if x[4]), key=lambda x: -float(x[4]))[:OTHER_LINES]
    return table(
        *(
            (
                (datetime.fromisoformat(stamp) + timedelta(seconds=rng.gauss(0, 1.5))).isoformat(),
                round(float(latitude) + rng.gauss(0, 0.08), 4),
                round(float(longitude) + rng.gauss(0, 0.08), 4),
                depth,
                round(float(magnitude) + rng.gauss(0, 0.2), 1),
            )
            for stamp, latitude, longitude, depth, magnitude in sorted(largest)
        )
    )


async def another_agency(create, verdict, packed, rows):
    other = as_another_agency(rows)
    async with (await create()).writer() as connection:
        own_s = await seconds_to_import(connection, packed)
        other_s = await seconds_to_import(connection, other, agency="USGS")
        alone = "SELECT count(*) FROM jmafeed.earthquakes WHERE agency = 'USGS'"
        unlinked = await connection.fetchval(alone)
    print(f"the list: {own_s:.1f} s; {OTHER_LINES:,} lines: {other_s:.1f} s, {unlinked} unlinked")
    verdict.show("another agency", other_s / own_s, " times the list's import", most=1)


async def one_instant(create, verdict):
    """A file whose times are only dates, and then its revision, which lacks a row."""
    seconds = {}
    for count in (250, 1000):
        rng = random.Random(count)
        places = [(rng.uniform(30, 45), rng.uniform(130, 145)) for _ in range(count)]
        rows = [("2024-01-01T00:00:00Z", *place, 10, rng.randint(20, 50) / 10) for place in places]
        async with (await create()).writer() as connection:
            seconds[count] = await seconds_to_import(connection, table(*rows), table(*rows[1:]))
    print(
        f"rows of one instant, twice: {seconds[250]:.2f} s for 250, {seconds[1000]:.2f} s for 1,000"
    )
    verdict.show("four times the rows", seconds[1000] / seconds[250], " times as long", most=6)


def as_catalog_files(header, rows):
    """`--catalog`, which takes more than one file through a temporary database."""

    def seconds_to_read(*paths):
        start = time.perf_counter()
        count = len(read_catalog(paths))
        return f"{time.perf_counter() - start:.1f} s for {count:,} earthquakes"

    with TemporaryDirectory(prefix="jmafeed-bench-") as name:
        (days := Path(name, "days")).mkdir()
        for day, listed in itertools.islice(itertools.groupby(rows, lambda x: x[:10]), DAYS):
            (days / f"{day}.csv").write_text("\n".join([header, *listed]))
        print(f"--catalog with {DAYS} daily lists: {seconds_to_read(days)}")
        revised = Path(name, "revised.csv")
        revised.write_text("\n".join(real(LARGER_LIST).read_text().splitlines()[:-1]))
        print(f"--catalog with two copies of a list: {seconds_to_read(real(LARGER_LIST), revised)}")


async def main():
    verdict = Verdict()
    packed = real(DAILY_LIST).read_bytes()
    header, *rows = gzip.decompress(packed).decode().splitlines()
    async with databases() as create:
        await another_agency(create, verdict, packed, rows)
        await one_instant(create, verdict)
    as_catalog_files(header, rows)
    verdict.exit()


if __name__ == "__main__":
    asyncio.run(main())
