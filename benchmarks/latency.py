"""From a frame to a listener's NOTIFY, through a real daemon, against a bare INSERT with NOTIFY.

The clock starts before the frame is sent, so the daemon's side includes the socket.
"""

import asyncio
import itertools
import statistics
import time

from benchmarks.live import frame, largest_report, live, realtime_reports, resident_mb
from benchmarks.scratch import Verdict, databases
from jmafeed.catalog.log import CHANNEL

PAIRS = 200
PAUSE_S = 0.025
BURST_S = 20
BEHIND = 15
HELD_S = 5
HELD_WITHIN_S = 0.1


async def bare_delay(connection, notified, raw):
    start = time.perf_counter()
    async with connection.transaction():
        await connection.execute("INSERT INTO bare (raw) VALUES ($1)", raw)
        await connection.execute("SELECT pg_notify($1, '')", CHANNEL)
    return (await notified.get())[1] - start


async def one_statement_delay(connection, notified, raw):
    start = time.perf_counter()
    await connection.execute(
        "WITH new AS (INSERT INTO bare (raw) VALUES ($1)) SELECT pg_notify($2, '')", raw, CHANNEL
    )
    return (await notified.get())[1] - start


async def medians(running, connection, reports):
    """They take turns at the same pace, so that a busy spell or a cold cache slows all."""
    await connection.execute("CREATE TABLE bare (id bigserial PRIMARY KEY, raw bytea)")
    rounds = []
    for raw in itertools.islice(reports, PAIRS):
        text, times = frame(raw), []
        for baseline in (bare_delay, one_statement_delay):
            await asyncio.sleep(PAUSE_S)
            times.append(await baseline(connection, running.notified, raw))
        await asyncio.sleep(PAUSE_S)
        rounds.append([*times, *await running.delays([text], 1)])
    return [1000 * statistics.median(column) for column in zip(*rounds, strict=True)]


def p99(delays):
    return statistics.quantiles(delays, n=100)[-1]


async def main():
    verdict, reports = Verdict(), realtime_reports()
    async with databases() as create:
        database = await create()
        async with live(database) as running, database.connection() as connection:
            bare, fused, ours = await medians(running, connection, reports)
            print(f"median: {ours:.2f} ms; a bare INSERT with NOTIFY: {bare:.2f} ms")
            verdict.show("frame to NOTIFY", ours / bare, " times bare", most=4)
            print(f"against both in one statement ({fused:.2f} ms): {ours / fused:.2f} times")

            # One in 40 is the largest, so that it and those behind it decide the 99th percentile.
            burst = [
                frame(largest_report() if number % 40 == 20 else next(reports))
                for number in range(20 * BURST_S)
            ]
            delays_ms = [1000 * each for each in await running.delays(burst, 20)]
            verdict.show(
                "p99 at 20 a second, with the largest VXSE53", p99(delays_ms), " ms", most=60
            )
            print(f"median of the largest alone: {statistics.median(delays_ms[20::40]):.1f} ms")

            behind = [
                (await running.delays([frame(largest_report()), frame(next(reports))], 200))[1]
                for _ in range(BEHIND)
            ]
            print(f"a VXSE47 sent 5 ms after it: {1000 * statistics.median(behind):.1f} ms")

            held = 0
            for rate in itertools.count(100, 100):
                frames = [frame(raw) for raw in itertools.islice(reports, rate * HELD_S)]
                if p99(await running.delays(frames, rate)) > HELD_WITHIN_S:
                    break
                held = rate
            name = f"highest rate held for {HELD_S} s with p99 under 100 ms"
            verdict.show(name, held, " a second", least=200)
            peak_mb = resident_mb(running.daemon.process.pid, "VmHWM")
            verdict.show("peak memory of the ingesting process", peak_mb, " MB", most=100)
    verdict.exit()


if __name__ == "__main__":
    asyncio.run(main())
