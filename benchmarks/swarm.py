"""Whether the work for one telegram stays bounded as a dense, synthetic swarm goes on.

EventIDs are 3 s apart, and a third of them are early warnings. One swarm reaches its 30th while
another, a day away, reaches its 300th, so that a busy spell slows both.
"""

import asyncio
import random
import statistics
import time
from datetime import datetime, timedelta

from benchmarks.scratch import Verdict, databases
from jmafeed.domain.vocabulary import JST
from jmafeed.synthetic import telegram
from tests.support.catalog import add

START = datetime(2030, 1, 1, 12, tzinfo=JST)
EARLY, LATE = 30, 300
# The telegrams on either side of those, whose times are averaged.
AROUND = 10


def swarm(start, count, scatter):
    """With no `scatter`, every report fits every warning, which gives the most candidates."""
    chance = random.Random(0)
    return [
        telegram(
            "VXSE45" if number % 3 == 0 else "VXSE53",
            f"{start + timedelta(seconds=3 * number):%Y%m%d%H%M%S}",
            latitude=chance.gauss(37.4, 0.1 * scatter),
            longitude=chance.gauss(137.2, 0.1 * scatter),
            magnitude=chance.gauss(4, 0.4 * scatter),
            max_intensity="3",
        )
        for number in range(count)
    ]


async def seconds_for(connection, raw):
    start = time.perf_counter()
    await add(connection, raw)
    return time.perf_counter() - start


async def mean_ms(connection, scatter):
    """The mean time of a telegram around the early and the late EventID."""
    young = swarm(START, EARLY + AROUND, scatter)
    old = swarm(START + timedelta(days=1), LATE + AROUND, scatter)
    timed = 2 * AROUND
    await add(connection, *young[:-timed], *old[:-timed])
    turns = [
        [await seconds_for(connection, raw) for raw in pair]
        for pair in zip(young[-timed:], old[-timed:], strict=True)
    ]
    return [1000 * statistics.mean(column) for column in zip(*turns, strict=True)]


async def main():
    verdict = Verdict()
    async with databases() as create:
        for name, scatter in (("scattered", 1), ("identical", 0)):
            async with (await create()).writer() as connection:
                early, late = await mean_ms(connection, scatter)
            print(f"{name}: {early:.1f} ms at EventID {EARLY}, {late:.1f} ms at {LATE}")
            verdict.show(f"{name} shocks, late against early", late / early, " times", most=2)
    verdict.exit()


if __name__ == "__main__":
    asyncio.run(main())
