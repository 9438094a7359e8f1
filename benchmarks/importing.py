"""`jmafeed import` of the 721,658-line list against a bare COPY, and then of ten times as much."""

import asyncio
import gzip
import itertools
import os
import statistics
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.live import realtime_reports
from benchmarks.scratch import DAILY_LIST, Verdict, databases, real
from jmafeed.catalog.query.earthquakes import earthquakes_query
from jmafeed.domain.selection import select
from tests.support.catalog import add
from tests.support.commands import Jmafeed

ROUNDS = 3
COPIES = 10
BOX = select(
    starttime="2023-03-01",
    endtime="2023-04-01",
    minlatitude=34.5,
    maxlatitude=37,
    minlongitude=138.5,
    maxlongitude=141.5,
)


def run_import(folder, database, path):
    """The whole command's seconds and peak megabytes."""
    jmafeed = Jmafeed(folder / "data", database.url)
    start = time.perf_counter()
    process = subprocess.Popen(
        [*jmafeed.program, "import", path],
        env=jmafeed.environment(),
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, "the import failed"
    return time.perf_counter() - start, usage.ru_maxrss * 1024 / 1e6


async def bare_copy(connection, folder):
    """The same rows, ready as CSV, into a table with the same indexes."""
    rows = folder / "rows.csv"
    await connection.copy_from_table("lines", output=rows, format="csv")
    await connection.execute("CREATE TABLE bare (LIKE lines INCLUDING INDEXES); CHECKPOINT")
    start = time.perf_counter()
    await connection.copy_to_table("bare", source=rows, format="csv")
    seconds = time.perf_counter() - start
    await connection.execute("DROP TABLE bare; CHECKPOINT")
    return seconds


def write_tenfold(path):
    """The list, and nine copies of it moved back four years at a time."""
    with gzip.open(real(DAILY_LIST), "rb") as source, gzip.open(path, "wb", 1) as target:
        target.write(source.readline())
        for years in range(4 * (COPIES - 1), -1, -4):
            source.seek(0)
            source.readline()
            while lines := source.readlines(1 << 20):
                target.write(b"".join(b"%d%s" % (int(x[:4]) - years, x[4:]) for x in lines))


async def daily_work(catalogs):
    """For each catalog in turn, the median milliseconds of a live commit and of a box query."""
    sql, arguments = earthquakes_query(BOX)
    times = {(name, size): [] for name in ("commit", "query") for size in (0, 1)}
    for raw in itertools.islice(realtime_reports(), 200):
        for size, (writer, reader) in enumerate(catalogs):
            start = time.perf_counter()
            await add(writer, raw)
            committed = time.perf_counter()
            assert await reader.fetch(sql, *arguments)
            times["commit", size].append(committed - start)
            times["query", size].append(time.perf_counter() - committed)
    return {key: 1000 * statistics.median(values) for key, values in times.items()}


async def measure(create, folder, verdict):
    rounds = []
    for _ in range(ROUNDS):
        small = await create()
        seconds, megabytes = run_import(folder, small, real(DAILY_LIST))
        async with small.connection() as connection:
            rounds.append((seconds, megabytes, await bare_copy(connection, folder)))
    seconds, megabytes, bare = map(statistics.median, zip(*rounds, strict=True))
    print(f"import: {seconds:.1f} s; bare COPY: {bare:.1f} s")
    verdict.show("import", seconds / bare, " times bare COPY", most=4)
    verdict.show("peak memory", megabytes, " MB", most=500)

    write_tenfold(tenfold := folder / "tenfold.csv.gz")
    large = await create()
    large_seconds, large_megabytes = run_import(folder, large, tenfold)
    verdict.show("tenfold import", large_seconds / seconds, " times as long", most=1.2 * COPIES)
    verdict.show("tenfold memory", large_megabytes / megabytes, " times as much", most=1.5)

    async with (
        small.writer() as small_writer,
        small.connection() as small_reader,
        large.writer() as large_writer,
        large.connection() as large_reader,
    ):
        await large_reader.execute("CHECKPOINT")
        work = await daily_work([(small_writer, small_reader), (large_writer, large_reader)])
    for name in ("commit", "query"):
        ratio = work[name, 1] / work[name, 0]
        verdict.show(f"tenfold {name} ({work[name, 1]:.1f} ms)", ratio, " times as long", most=2)


async def main():
    verdict = Verdict()
    with TemporaryDirectory(prefix="jmafeed-bench-") as folder:
        async with databases() as create:
            await measure(create, Path(folder), verdict)
    verdict.exit()


if __name__ == "__main__":
    asyncio.run(main())
