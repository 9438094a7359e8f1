"""How often association is right, as judged by the intensity database.

That database and the daily list both state JMA's own hypocentres, so a felt earthquake and its line
agree to within a revision. The daily list is linked with JMA's telegrams of the Noto sequence, in
both orders, and with the database's own rows rounded to whole minutes.
"""

import asyncio
import bisect
import gzip
from collections import Counter
from datetime import datetime, timedelta

from benchmarks.scratch import DAILY_LIST, Verdict, databases, real
from jmafeed.bulletin.options import ReadOptions
from jmafeed.bulletin.reader import read_bulletin
from jmafeed.domain.vocabulary import JST
from jmafeed.telegram.parser import parse
from tests.support.catalog import add, add_bulletin, content

SAME_WITHIN = timedelta(seconds=1)
NOTO_START, NOTO_END = datetime(2024, 1, 1, tzinfo=JST), datetime(2024, 2, 1, tzinfo=JST)

# For each rounded listing, by the name that it carries: the line of the list that it was linked to.
LINKED = """
SELECT rounded.region_name, line.line_number
FROM jmafeed.origins rounded
JOIN jmafeed.origins line USING (earthquake_id)
WHERE line.bulletin_id = 1 AND rounded.region_name LIKE 'felt %'
"""
EARTHQUAKE_OF = "SELECT * FROM jmafeed.earthquakes WHERE id = (SELECT jmafeed.earthquake_id($1))"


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


def daily_list_for(reports):
    """The daily list from the day of the first report to that of the last."""
    days = [f"{report.issued_at.astimezone(JST):%Y-%m-%d}".encode() for report in reports]
    first, last = min(days), max(days)
    title, *rows = gzip.decompress(real(DAILY_LIST).read_bytes()).splitlines(keepends=True)
    return title + b"".join(row for row in rows if first <= row[:10] <= last)


async def tally_reports(connection, reports, felt_lines):
    counts = Counter()
    for report in reports:
        earthquake = await connection.fetchrow(EARTHQUAKE_OF, report.jma_event_id)
        if earthquake["source"] == "telegram":
            counts["left apart"] += 1
        else:
            is_felt = (earthquake["time"], earthquake["latitude"]) in felt_lines
            counts["joined to a felt line" if is_felt else "joined to an unfelt line"] += 1
        counts["with a wrong max_intensity"] += earthquake["max_intensity"] != report.max_intensity
    return counts


async def link_noto(create, pairs, verdict):
    telegrams = [path.read_bytes() for path in sorted(real("sequences/noto-2024").glob("*.xml"))]
    reports = sorted(map(parse, telegrams), key=lambda report: report.issued_at)
    newest = {report.jma_event_id: report for report in reports if report.type == "VXSE53"}
    domestic = [report for report in newest.values() if report.max_intensity]
    felt_lines = {(line.time, line.latitude) for _, line in pairs if line}
    daily_list, catalogs = daily_list_for(reports), []
    for order in ("list first", "list last"):
        async with (await create()).writer() as connection:
            if order == "list first":
                await add_bulletin(connection, daily_list)
            await add(connection, *telegrams)
            if order == "list last":
                await add_bulletin(connection, daily_list)
            counts = await tally_reports(connection, domestic, felt_lines)
            await connection.execute("RESET enable_seqscan; ANALYZE")
            catalogs.append(await content(connection))
        print(f"Noto, {order}:", ", ".join(f"{n} {name}" for name, n in counts.items()))
        share = 100 * counts["joined to a felt line"] / len(domestic)
        verdict.show(f"Noto, {order}, joined to a felt line", share, "%", least=94)
        verdict.show("wrong max_intensity", counts["with a wrong max_intensity"], "", most=0)
    verdict.show("catalogs that differ by order", catalogs[0] != catalogs[1], "", most=0)


async def add_as_minutes(connection, pairs):
    rows = [
        f"{felt.time:%Y-%m-%dT%H:%M:00%z},{felt.latitude:.1f},{felt.longitude:.1f},"
        f"{round(felt.depth_km or 0, -1)},{felt.magnitude or ''},felt {number}\n"
        for number, (felt, _) in enumerate(pairs)
    ]
    text = "time,latitude,longitude,depth,mag,region\n" + "".join(rows)
    await add_bulletin(connection, text, covers_nothing=True)


def tally_minutes(pairs, linked):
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


async def link_minutes(create, pairs, verdict):
    async with (await create()).writer() as connection:
        await add_bulletin(connection, real(DAILY_LIST).read_bytes())
        await add_as_minutes(connection, pairs)
        await connection.execute("RESET enable_seqscan; ANALYZE")
        counts = tally_minutes(pairs, dict(await connection.fetch(LINKED)))
    for period in ("all", "January 2024"):
        of = Counter({result: n for (each, result), n in counts.items() if each == period})
        print(f"minutes, {period}:", ", ".join(f"{n:,} {name}" for name, n in of.items()))
        judged = of["right"] + of["wrong"] + of["missed"]
        verdict.show(f"minutes, {period}, right", 100 * of["right"] / judged, "%", least=99)


async def main():
    verdict, pairs = Verdict(), list(true_pairs())
    async with databases() as create:
        await link_noto(create, pairs, verdict)
        await link_minutes(create, pairs, verdict)
    verdict.exit()


if __name__ == "__main__":
    asyncio.run(main())
