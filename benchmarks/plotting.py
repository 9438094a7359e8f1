"""`jmafeed plot map` of the 721,658-line list against a bare scatter; the memory of `stats`."""

import asyncio
import os
import statistics
import subprocess
import sys
import time
import tracemalloc
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np

from benchmarks.scratch import DAILY_LIST, Verdict, databases, real
from jmafeed.catalog.query.hypocentres import load_hypocentres
from jmafeed.domain.selection import Selection
from jmafeed.seismicity.period import Period
from jmafeed.seismicity.summary import summarize
from tests.support.commands import Jmafeed

ROUNDS = 5
# One size and one colour, with the points ready in a file, on a picture of about the same size.
BARE_SCATTER = """
import sys, numpy
from matplotlib.figure import Figure
longitude, latitude = numpy.load(sys.argv[1])
figure = Figure(figsize=(9.5, 8.5))
figure.add_subplot().scatter(longitude, latitude, s=1)
figure.savefig(sys.argv[2], dpi=150)
"""


def run(command, environment):
    """A whole process's seconds, and its own CPU seconds."""
    start = time.perf_counter()
    process = subprocess.Popen(command, env=environment, stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    assert status == 0, f"{command} failed"
    return time.perf_counter() - start, usage.ru_utime + usage.ru_stime


def peak_bytes(hypocentres):
    tracemalloc.start()
    summarize(hypocentres, Period.of(hypocentres), cell_degrees=0.5)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak


async def main(folder):
    verdict = Verdict()
    async with databases() as create:
        database = await create()
        jmafeed = Jmafeed(folder / "data", database.url)
        environment = jmafeed.environment()
        run([*jmafeed.program, "import", real(DAILY_LIST)], environment)
        async with database.connection() as connection:
            hypocentres = await load_hypocentres(connection, Selection())
        np.save(folder / "points.npy", [hypocentres.longitude, hypocentres.latitude])
        ours = [*jmafeed.program, "plot", "map", "--out", folder / "map.png"]
        bare = [sys.executable, "-c", BARE_SCATTER, folder / "points.npy", folder / "bare.png"]
        # The two take turns, so that a busy spell slows both. The first round fills the caches.
        rounds = [(*run(ours, environment), *run(bare, environment)) for _ in range(ROUNDS + 1)][1:]

    seconds, cpu, bare_seconds, bare_cpu = map(statistics.median, zip(*rounds, strict=True))
    print(f"{len(hypocentres):,} earthquakes; whole processes, the median of {ROUNDS}")
    print(f"bare scatter: {bare_seconds:.2f} s, {bare_cpu:.2f} s of CPU")
    print(f"plot map: {cpu:.2f} s of CPU, besides the database's")
    verdict.show("plot map", seconds, " s", most=10)
    print(f"plot map against the bare scatter: {seconds / bare_seconds:.2f} times")

    quarter, whole = (peak_bytes(hypocentres.where(slice(None, None, step))) for step in (4, 1))
    print(f"all statistics: {whole / 1e6:.0f} MB at their peak")
    # Memory that grew with the square of the count would give 16.
    verdict.show("their memory against that for a quarter", whole / quarter, " times", most=4.5)
    verdict.exit()


if __name__ == "__main__":
    with TemporaryDirectory(prefix="jmafeed-bench-") as scratch:
        asyncio.run(main(Path(scratch)))
