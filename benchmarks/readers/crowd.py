"""A series of VXSE47 with nobody reading, and again with 500 simulated tabs and 4 downloads.

The load generator runs on this machine, at the lowest priority.
"""

import asyncio
import gzip
import io
import itertools
import json
import statistics
import sys

from benchmarks.live import live, resident_mb
from benchmarks.readers.series import PER_SECOND, SERIALS, series
from benchmarks.scratch import DAILY_LIST, Verdict, databases, real
from jmafeed.bulletin.options import ReadOptions
from jmafeed.catalog.write.bulletins import import_bulletin
from tests.support.readers import web_pid

TABS, DOWNLOADS = 500, 4
LINES = 50_000
QUIET, CROWDED = "20310101090000", "20310201090000"
CATCHING_UP_S = 3
_SERIALS_IN_THE_LOG = """
    SELECT array_agg((data ->> 'serial')::int ORDER BY seq) FROM events
    WHERE type = 'realtime_intensity.reported' AND data ->> 'jma_event_id' = $1"""


async def add_something_to_download(database):
    with gzip.open(real(DAILY_LIST)) as file:
        lines = io.BytesIO(b"".join(itertools.islice(file, LINES)))
    async with database.writer() as connection:
        await import_bulletin(connection, lines, "list.csv", ReadOptions())


async def median_ms(running, event_id):
    return 1000 * statistics.median(await running.delays(series(event_id), PER_SECOND))


async def main():
    verdict = Verdict()
    async with databases() as create:
        await add_something_to_download(database := await create())
        async with live(database) as running:
            await running.daemon.get("/healthz")
            quiet = await median_ms(running, QUIET)
            load = await asyncio.create_subprocess_exec(
                *(sys.executable, "-m", "benchmarks.readers.load", running.daemon.url, CROWDED),
                *(str(TABS), str(DOWNLOADS)),
                stdin=asyncio.subprocess.PIPE,
                stdout=asyncio.subprocess.PIPE,
            )
            assert await load.stdout.readline() == b"ready\n"
            crowded = await median_ms(running, CROWDED)
            await asyncio.sleep(CATCHING_UP_S)
            load.stdin.close()
            counts = json.loads(await load.stdout.read())
            await load.wait()

            print(f"the readers, simulated at the lowest priority: {counts}")
            name = f"the serial that every tab has, {CATCHING_UP_S} s after the last"
            verdict.show(name, counts["lowest serial"], "", least=SERIALS)
            print(f"median from frame to NOTIFY: {quiet:.1f} ms quiet, {crowded:.1f} ms crowded")
            verdict.show("crowded", crowded / quiet, " times quiet", most=2)
            logged = await running.listener.fetchval(_SERIALS_IN_THE_LOG, CROWDED)
            in_place = sum(serial == place for place, serial in enumerate(logged, 1))
            verdict.show("serials in their place in the log", in_place, "", least=SERIALS)
            peak_mb = resident_mb(running.daemon.process.pid, "VmHWM")
            verdict.show("peak memory of the ingesting process", peak_mb, " MB", most=100)
            print(f"of the web process: {resident_mb(web_pid(running.daemon), 'VmHWM'):.0f} MB")
    verdict.exit()


if __name__ == "__main__":
    asyncio.run(main())
