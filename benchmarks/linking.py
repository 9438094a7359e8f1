"""How often association is right: the intensity database, rounded as telegrams are, against the
daily list.

Both state JMA's own hypocentres, so before rounding a felt earthquake and its line agree to within
a revision. That agreement is the truth. The rounded copy is tried twice: as synthetic VXSE53
telegrams whose EventID is off by as much as real ones are, and as a table of whole minutes.
"""

import asyncio
import bisect
import random
from collections import Counter
from datetime import datetime, timedelta

from benchmarks.scratch import DAILY_LIST, Verdict, databases, real
from jmafeed.bulletin.options import ReadOptions
from jmafeed.bulletin.reader import read_bulletin
from jmafeed.domain.vocabulary import JST
from jmafeed.synthetic import telegram
from tests.support.catalog import add, add_bulletin

SAME_WITHIN = timedelta(seconds=1)
NOTO_START, NOTO_END = datetime(2024, 1, 1, tzinfo=JST), datetime(2024, 2, 1, tzinfo=JST)

# For each rounded listing, by the name that it carries: the line of the list that it was linked to.
LINKED = """
SELECT rounded.region_name, line.line_number
FROM jmafeed.origins rounded
JOIN jmafeed.origins line USING (earthquake_id)
WHERE line.bulletin_id = 1 AND rounded.region_name LIKE 'felt %'
"""


def lines_of(name):
    with real(name).open("rb") as stream:
        batches = read_bulletin(stream, name, ReadOptions()).batches()
        return sorted((line for batch in batches for line in batch), key=lambda line: line.time)


def true_pairs():
    """Each felt earthquake with the one line that agrees with it, or with None if no line does."""
    listed = lines_of(DAILY_LIST)
    times = [line.time for line in listed]
    for felt in lines_of("catalogs/intensity-db-2020-to-2024-06.csv"):
        if felt.located and times[0] <= felt.time <= times[-1]:
            first, last = (bisect.bisect(times, felt.time + n * SAME_WITHIN) for n in (-1, 1))
            near = [
                line
                for line in listed[first:last]
                if abs(line.latitude - felt.latitude) + abs(line.longitude - felt.longitude) < 0.2
            ]
            yield felt, min(near, key=lambda line: abs(line.time - felt.time), default=None)


async def add_as_telegrams(connection, pairs):
    chance, used = random.Random(0), set()
    for number, (felt, _) in enumerate(pairs):
        # Real EventIDs lie mostly 0 to 7 s after the origin, and up to 13 s either side.
        offset_s = chance.uniform(0, 7) if chance.random() < 0.8 else chance.uniform(-13, 13)
        detected = (felt.time + timedelta(seconds=offset_s)).replace(microsecond=0)
        while detected in used:
            detected += timedelta(seconds=1)
        used.add(detected)
        raw = telegram(
            "VXSE53",
            f"{detected.astimezone(JST):%Y%m%d%H%M%S}",
            origin_time=felt.time,
            latitude=felt.latitude,
            longitude=felt.longitude,
            depth_km=felt.depth_km,
            magnitude=felt.magnitude,
            region_name=f"felt {number}",
        )
        await add(connection, raw)


async def add_as_minutes(connection, pairs):
    rows = [
        f"{felt.time:%Y-%m-%dT%H:%M:00%z},{felt.latitude:.1f},{felt.longitude:.1f},"
        f"{round(felt.depth_km or 0, -1)},{felt.magnitude or ''},felt {number}\n"
        for number, (felt, _) in enumerate(pairs)
    ]
    text = "time,latitude,longitude,depth,mag,region\n" + "".join(rows)
    await add_bulletin(connection, text, covers_nothing=True)


def tally(pairs, linked):
    counts = Counter()
    for number, (felt, line) in enumerate(pairs):
        found = linked.get(f"felt {number}")
        if line is None:
            result = "unlisted, and left alone" if found is None else "wrong"
        else:
            result = "missed" if found is None else "right" if found == line.number else "wrong"
        counts["all", result] += 1
        counts["January 2024", result] += NOTO_START <= felt.time < NOTO_END
    return counts


async def main():
    verdict, pairs = Verdict(), list(true_pairs())
    async with databases() as create:
        for form, add_rounded in (("telegrams", add_as_telegrams), ("minutes", add_as_minutes)):
            async with (await create()).writer() as connection:
                await add_bulletin(connection, real(DAILY_LIST).read_bytes())
                await add_rounded(connection, pairs)
                await connection.execute("RESET enable_seqscan; ANALYZE")
                counts = tally(pairs, dict(await connection.fetch(LINKED)))
            for period in ("all", "January 2024"):
                of = {result: n for (each, result), n in counts.items() if each == period}
                print(f"{form}, {period}:", ", ".join(f"{n:,} {name}" for name, n in of.items()))
                judged = of["right"] + of.get("wrong", 0) + of.get("missed", 0)
                verdict.show(f"{form}, {period}, right", 100 * of["right"] / judged, "%", least=99)
    verdict.exit()


if __name__ == "__main__":
    asyncio.run(main())
