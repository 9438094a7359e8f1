"""From a large earthquake's commit to `forecast.issued` and `outlook.issued`, and ingest delay.

A real daemon and a real worker share a catalog with the daily list in it. Telegrams flow all the
while, and spells with a large earthquake take turns with quiet ones.
"""

import asyncio
import itertools
import json
import statistics
import time
from datetime import timedelta
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks.live import frame, live, realtime_reports, resident_mb
from benchmarks.scratch import DAILY_LIST, Verdict, databases, real
from jmafeed.catalog.log import CHANNEL, last_seq
from jmafeed.domain.vocabulary import utc_now
from tests.support.catalog import add_bulletin
from tests.support.commands import Jmafeed
from tests.support.experiment import report
from tests.support.waiting import until

EARTHQUAKES = 10
PER_SECOND = 20
SPELL_S = 2


class Run:
    def __init__(self, running):
        self.running, self.reports, self.heard = running, realtime_reports(), {}

    def hear(self, _connection, _pid, _channel, seq):
        self.heard[int(seq)] = time.perf_counter()

    async def heard_of(self, type, after, count):
        """When the first `count` events of this type were announced."""
        query = "SELECT seq FROM events WHERE type = $1 AND seq > $2 ORDER BY seq"

        async def times():
            seqs = [row["seq"] for row in await self.running.listener.fetch(query, type, after)]
            if len(seqs) >= count and max(self.heard, default=0) >= seqs[count - 1]:
                return [self.heard[min(n for n in self.heard if n >= seq)] for seq in seqs[:count]]
            return None

        return await until(times)

    async def spell(self):
        """When each of a steady run of telegrams was sent, and its delay."""
        after = await last_seq(self.running.listener)
        frames = [frame(raw) for raw in itertools.islice(self.reports, PER_SECOND * SPELL_S)]
        sent = []
        for text in frames:
            await asyncio.sleep(1 / PER_SECOND)
            sent.append(time.perf_counter())
            await self.running.dmdata.send(text)
        heard = await self.heard_of("realtime_intensity.reported", after, len(sent))
        return [(start, end - start) for start, end in zip(sent, heard, strict=True)]

    async def earthquake(self, number):
        """The delays of the update, of the outlook, and of the telegrams sent meanwhile."""
        after = await last_seq(self.running.listener)
        place = {"latitude": 34.0 + 0.7 * number, "longitude": 141.5, "magnitude": 7.6}
        origin_time = utc_now() - timedelta(minutes=3 * number + 1)
        await self.running.dmdata.send(frame(report(origin_time, **place)))
        (committed,) = await self.heard_of("earthquake.created", after, 1)
        delays = await self.spell()
        (update,) = await self.heard_of("forecast.issued", after, 1)
        (outlook,) = await self.heard_of("outlook.issued", after, 1)
        meanwhile = [delay for sent, delay in delays if sent < max(update, outlook)]
        return update - committed, outlook - committed, meanwhile


async def measure(database, worker):
    async with live(database) as running:
        run = Run(running)
        await running.listener.add_listener(CHANNEL, run.hear)
        await until(lambda: running.listener.fetchval("SELECT count(*) FROM fits"), 1800)
        updates, outlooks, quiet, busy = [], [], [], []
        for number in range(EARTHQUAKES):
            quiet += [delay for _, delay in await run.spell()]
            update_s, outlook_s, delays = await run.earthquake(number)
            updates.append(update_s)
            outlooks.append(outlook_s)
            busy += delays
    print(
        f"worker: {resident_mb(worker.pid):.0f} MB, {resident_mb(worker.pid, 'VmHWM'):.0f} at most"
    )
    return updates, outlooks, 1000 * statistics.median(quiet), 1000 * statistics.median(busy)


async def main():
    async with databases() as create:
        database = await create()
        async with database.writer() as connection:
            await add_bulletin(connection, real(DAILY_LIST).read_bytes(), "daily-list.csv.gz")
        with TemporaryDirectory(prefix="jmafeed-bench-") as folder:
            worker = await Jmafeed(Path(folder), database.url).start(
                "worker", stderr=None, log_level="warning", experiment=json.dumps({"classes": []})
            )
            try:
                updates, outlooks, quiet_ms, busy_ms = await measure(database, worker)
            finally:
                worker.terminate()
                await worker.wait()
    verdict = Verdict()
    print(f"etas for AllJapan, median of {EARTHQUAKES}: {statistics.median(updates):.2f} s")
    verdict.show("commit to forecast.issued, the slowest", max(updates), " s", most=2)
    print(f"the outlook, median of {EARTHQUAKES}: {statistics.median(outlooks):.2f} s")
    verdict.show("commit to outlook.issued, the slowest", max(outlooks), " s", most=2)
    print(f"median ingest delay: {quiet_ms:.2f} ms when quiet, {busy_ms:.2f} ms during an update")
    verdict.show("ingest delay during an update", busy_ms / quiet_ms, " times quiet", most=1.25)
    verdict.exit()


if __name__ == "__main__":
    asyncio.run(main())
