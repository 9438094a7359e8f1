"""The daemon's memory: idle, and over 100,000 telegrams."""

import asyncio
import itertools
import time

from benchmarks.live import frame, largest_report, live, realtime_reports
from benchmarks.scratch import Verdict, databases

TELEGRAMS = 100_000
BATCH = 50
READING_EVERY = 20_000


async def main():
    verdict, reports, readings = Verdict(), realtime_reports(), []
    async with databases() as create, live(await create()) as running:
        await asyncio.sleep(5)
        verdict.show("idle", running.resident_mb(), " MB", most=100)
        start = time.perf_counter()
        for sent in range(BATCH, TELEGRAMS + 1, BATCH):
            batch = list(itertools.islice(reports, BATCH - 1))
            batch.append(largest_report() if sent % 1000 == 0 else next(reports))
            await running.delays([frame(raw) for raw in batch], per_second=10_000)
            if sent % READING_EVERY == 0:
                readings.append(running.resident_mb())
                rate = READING_EVERY / (time.perf_counter() - start)
                print(f"after {sent:,}: {readings[-1]:.1f} MB, {rate:.0f} a second")
                start = time.perf_counter()
        stored = await running.listener.fetchval("SELECT count(*) FROM jmafeed.telegrams")
        verdict.show("telegrams stored", stored, "", least=TELEGRAMS)
    verdict.show("last reading", readings[-1] / readings[0], " times the first", most=1.05)
    verdict.exit()


if __name__ == "__main__":
    asyncio.run(main())
