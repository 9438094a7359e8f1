"""Telegrams and /healthz with 5,000 silent connections, under a limit of 1,024 open files."""

import asyncio
import itertools
import statistics
import time

from benchmarks.live import frame, live, realtime_reports
from benchmarks.scratch import Verdict, databases
from tests.support.readers import WITH_1024_FILES, silent_connections

CONNECTIONS, REPORTS = 5000, 40


async def main():
    verdict, reports = Verdict(), realtime_reports()

    async def median_ms():
        frames = [frame(raw) for raw in itertools.islice(reports, REPORTS)]
        return 1000 * statistics.median(await running.delays(frames, 20))

    async with databases() as create, live(await create(), WITH_1024_FILES) as running:
        await running.daemon.get("/healthz")
        quiet = await median_ms()
        with silent_connections(running.daemon.url, CONNECTIONS):
            start = time.perf_counter()
            assert await running.daemon.get("/healthz") == (200, "ok\n")
            verdict.show("/healthz", time.perf_counter() - start, " s", most=10)
            burdened = await median_ms()
        print(f"median from frame to NOTIFY: {quiet:.1f} ms before, {burdened:.1f} ms with them")
        stored = await running.listener.fetchval("SELECT count(*) FROM telegrams")
        verdict.show("telegrams stored", stored, "", least=2 * REPORTS)
    verdict.exit()


if __name__ == "__main__":
    asyncio.run(main())
