"""The Noto sequence of 2024 through the whole service, with each daily list two days late."""

import asyncio
import csv
import gzip
import sys
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.replay.run import replay
from benchmarks.replay.sequence import Sequence
from benchmarks.scratch import DAILY_LIST, databases, real
from jmafeed.demo.history import Shock
from jmafeed.domain.vocabulary import JST
from jmafeed.telegram.parser import parse

# The daemon starts on 4 December, and fetches the lists of the 30 days before.
LISTS_FROM, LISTS_TO = "2023-11-04", "2024-01-04"
NEW_YEAR = datetime(2024, 1, 1, tzinfo=JST)
SHOWN_DIFFERENCES = 5


def noto():
    paths = [
        *real("sequences/noto-2024").glob("*.xml"),
        # The sequence lacks early warnings and long-period reports.
        *real("telegrams/real").glob("20240101*_VXSE45_*.xml"),
        *real("telegrams/real").glob("20240101*_VXSE62_*.xml"),
    ]
    telegrams = sorted((parse(raw).issued_at, raw) for raw in map(Path.read_bytes, paths))
    header, *rows = real("catalogs/daily-list-2021-08-to-2024-06-m2.5.csv").read_text().splitlines()
    with gzip.open(real(DAILY_LIST), "rt") as file:
        listed = [_shock(*row) for row in csv.reader(file) if LISTS_FROM <= row[0] < LISTS_TO]
    return Sequence(
        history="\n".join([header, *(row for row in rows if row < LISTS_FROM), ""]).encode(),
        listed=listed,
        telegrams=telegrams,
        experiment={
            "regions": ["alljapan"],
            "classes": ["1day", "3month"],
            "models": ["uniform", "etas"],
            "update_model": "etas",
        },
        worker_from=NEW_YEAR - timedelta(hours=16),
        hourly=(NEW_YEAR + timedelta(hours=15), NEW_YEAR + timedelta(hours=20)),
        looks={
            "before the list of 1 January": NEW_YEAR + timedelta(days=1, hours=17, minutes=30),
            "after the list of 2 January": NEW_YEAR + timedelta(days=3, hours=18, minutes=30),
        },
    )


def _shock(time, latitude, longitude, depth_km, magnitude, name):
    place = float(latitude), float(longitude), float(depth_km)
    return Shock(
        datetime.fromisoformat(time), *place, float(magnitude) if magnitude else None, name
    )


async def main():
    differing = 0
    async with databases() as create:
        with TemporaryDirectory(prefix="jmafeed-replay-") as folder:
            async for look, compared in replay(noto(), Path(folder), await create()):
                what, count, differences = compared
                print(f"{look}: {what}: {count:,} compared, {len(differences):,} differences")
                for difference in differences[:SHOWN_DIFFERENCES]:
                    print(f"    {difference}")
                differing += bool(differences)
    sys.exit(f"comparisons that found a difference: {differing}" if differing else 0)


if __name__ == "__main__":
    asyncio.run(main())
