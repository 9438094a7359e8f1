"""Telegrams through sockets, the feed and JMBSC lines, into two daemons, while everything fails.

Early warnings travel by socket alone, and the day's archive is withheld until the end. So a loss
cannot hide behind back-fill: only what was sent into a blackout of both daemons, or was lost
with the database, may be missing until then. Some VXSE47 travel by JMBSC alone.
"""

import argparse
import asyncio
import itertools
import logging
import signal
import sys
from collections import Counter
from contextlib import AsyncExitStack, suppress
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

from benchmarks.ordeal import (
    PATIENCE_S,
    absent,
    at_zero,
    audit,
    conclude,
    following,
    made_safe,
    synthetic_stream,
)
from tests.support.cluster import free_port, own_cluster, url_of
from tests.support.commands import Jmafeed
from tests.support.dmdata import serve_dmdata
from tests.support.feed import serve_feed
from tests.support.jmbsc import Sender

LONGEST_EPISODE = 200
SPACING_S = 0.005
JMBSC_SHARE = 0.3
STORED_FROM_JMBSC = "SELECT count(*) FROM jmafeed.telegrams WHERE source = 'jmbsc'"
POLLING = {"JMAFEED_ATOM__INTERVAL": "0.3", "JMAFEED_ATOM__TIMEOUT_S": "10"}


class JmbscSender:
    """Sends each telegram to one daemon or the other, again and again until it is acknowledged."""

    def __init__(self):
        self.ports = {name: free_port() for name in "ab"}
        self.queue = asyncio.Queue()
        self.sent = set()

    def send(self, telegram):
        self.sent.add(telegram)
        self.queue.put_nowait(telegram)

    async def run(self):
        telegram = await self.queue.get()
        for port in itertools.cycle(self.ports.values()):
            with suppress(ConnectionError, asyncio.IncompleteReadError):
                line = Sender(*await asyncio.open_connection("127.0.0.1", port))
                try:
                    while True:
                        await line.send(telegram.raw)
                        self.queue.task_done()
                        telegram = await self.queue.get()
                finally:
                    line.close()
            await asyncio.sleep(0.05)


class FaultRun:
    """An episode starts with both daemons listening, and strikes while frames are in flight."""

    def __init__(self, folder, cluster, dmdata, feed, random):
        self.cluster, self.dmdata, self.feed, self.random = cluster, dmdata, feed, random
        self.commands = {name: Jmafeed(folder / name, cluster.url) for name in "ab"}
        self.daemons = {}
        self.faults = Counter()
        self.left_to_archive = set()
        self.jmbsc = JmbscSender()
        self.backup = folder / "catalog.dump"

    async def start(self, *names):
        async def start_one(name):
            self.daemons[name] = await self.commands[name].start_daemon(
                env=self.dmdata.environment | self.feed.environment | POLLING,
                dmdata__silence_s=2,
                jmbsc__listen=f'["127.0.0.1:{self.jmbsc.ports[name]}"]',
                log_level="warning",
            )

        await asyncio.gather(*map(start_one, names))

    async def kill(self, *names):
        self.faults["daemons killed"] += len(names)
        await asyncio.gather(*(self.daemons.pop(name).stop(signal.SIGKILL) for name in names))

    async def crash_database(self):
        self.faults["database crashes"] += 1
        await self.cluster.crash()

    def spare_one_socket(self, strike, fault):
        struck = self.random.sample(self.dmdata.live, len(self.dmdata.live) - 1)
        self.faults[fault] += len(struck)
        strike(struck)

    async def send(self, telegrams, *, doomed=False):
        """The database is going to lose what is `doomed`, and JMBSC could not send that again."""
        for telegram in telegrams:
            if telegram.type == "VXSE47" and not doomed and self.random.random() < JMBSC_SHARE:
                self.jmbsc.send(telegram)
            else:
                await self.dmdata.publish(telegram.raw)
            if telegram.is_in_feed:
                faults = self.random.choice([(), (), (), ("fail",), ("reset",)])
                self.feed.publish(telegram.raw, faults)
            await asyncio.sleep(self.random.uniform(0, 2 * SPACING_S))

    async def settle(self):
        for socket in self.dmdata.sockets.values():
            if socket.silent:  # DMDATA frees a dead socket's slot after two minutes
                socket.status = "closed"
        await self.dmdata.connected(4)
        await asyncio.wait_for(self.jmbsc.queue.join(), PATIENCE_S)
        await made_safe(self.dmdata, self.daemons.values())
        self.feed.regenerate_long_feed()

    async def one_daemon_dies(self, before, during, after):
        name = self.random.choice("ab")
        await self.send(before)
        await asyncio.gather(self.kill(name), self.send(during))
        await asyncio.gather(self.start(name), self.send(after))

    async def database_crashes(self, before, during, after):
        await self.send(before)
        await asyncio.gather(self.crash_database(), self.send(during))
        await asyncio.gather(self.cluster.start(), self.send(after))

    async def sockets_are_cut(self, before, during, after):
        await self.send(before)
        self.spare_one_socket(self.dmdata.cut, "sockets cut")
        await self.send(during + after)

    async def sockets_go_silent(self, before, during, after):
        await self.send(before)
        self.spare_one_socket(self.dmdata.silence, "sockets silenced")
        await self.send(during + after)

    async def only_one_spool_survives(self, before, during, after):
        """Then its daemon dies too, and both start with the database still down."""
        first, second = self.random.sample("ab", 2)
        await self.send(before)
        await asyncio.gather(self.kill(first), self.crash_database(), self.send(during))
        await made_safe(self.dmdata, [self.daemons[second]])
        await self.kill(second)
        await self.start(first, second)
        await self.dmdata.connected(4)
        await asyncio.gather(self.cluster.start(), self.send(after))

    async def blackout(self, before, during, after):
        await self.send(before)
        await self.kill("a", "b")
        await self.send(during)
        self.leave_to_archive(before + during)
        await self.start("a", "b")
        await self.dmdata.connected(4)
        await self.send(after)

    async def standby_is_promoted_short(self, before, during, after):
        await self.send(before)
        await self.store_all()
        await self.cluster.keep_copy()
        await self.send_doomed(during)
        self.faults["rewinds"] += 1
        await self.cluster.fall_back_to_copy()
        await self.send(after)

    async def backup_is_restored(self, before, during, after):
        await self.send(before)
        await self.store_all()
        await self.command("db", "backup", self.backup)
        await self.send_doomed(during)
        await asyncio.gather(*(self.daemons.pop(name).stop() for name in "ab"))
        self.faults["restores"] += 1
        await self.command("db", "restore", self.backup, "--replace")
        self.backup.unlink()
        await self.start("a", "b")
        await self.dmdata.connected(4)
        await self.send(after)

    async def command(self, *arguments):
        done = await self.commands["a"](*arguments)
        assert done.code == 0, done.err

    async def store_all(self):
        await self.settle()
        await at_zero(self.daemons.values(), "jmafeed_spool_telegrams")

    async def send_doomed(self, telegrams):
        await self.send(telegrams, doomed=True)
        await self.store_all()
        assert not await self.missing_once_quiet(telegrams)
        self.leave_to_archive(telegrams)

    def leave_to_archive(self, telegrams):
        self.left_to_archive |= {t for t in telegrams if not t.is_in_feed} - self.jmbsc.sent

    async def strike(self, telegrams, progress):
        kinds = [
            *(self.one_daemon_dies, self.database_crashes, self.only_one_spool_survives),
            *(self.sockets_are_cut, self.sockets_go_silent, self.blackout),
            *(self.standby_is_promoted_short, self.backup_is_restored),
        ]
        count = max(len(kinds), len(telegrams) // LONGEST_EPISODE)
        episodes = [kinds[n % len(kinds)] for n in range(count)]
        self.random.shuffle(episodes)
        for n, episode in enumerate(episodes):
            batch = telegrams[n * len(telegrams) // count : (n + 1) * len(telegrams) // count]
            start, end = sorted(self.random.sample(range(1, len(batch)), 2))
            progress(f"{n + 1} of {count}: {episode.__name__.replace('_', ' ')}")
            await self.settle()
            await episode(batch[:start], batch[start:end], batch[end:])
        await self.settle()

    async def missing_once_quiet(self, telegrams):
        """Wait for all of these to be stored, and give those that never are."""
        await at_zero(self.daemons.values(), "jmafeed_spool_telegrams")
        for _ in range(PATIENCE_S):
            if not (missing := await absent(self.cluster.url, telegrams)):
                break
            await asyncio.sleep(0.25 + len(telegrams) / 2000)
        return missing


async def fault_run(folder, count, seed, progress=lambda text: None):
    """Each claim, and whether it held."""
    random = Random(seed)
    telegrams = synthetic_stream(count, random)
    async with AsyncExitStack() as stack:
        cluster = await stack.enter_async_context(own_cluster(folder / "database"))
        await cluster.create()
        await cluster.start()
        await cluster.fetchval("CREATE DATABASE clean")
        dmdata = await stack.enter_async_context(serve_dmdata(slots=8))
        feed = await stack.enter_async_context(serve_feed(short_length=100))
        run = FaultRun(folder, cluster, dmdata, feed, random)
        stack.push_async_callback(lambda: asyncio.gather(*(d.stop() for d in run.daemons.values())))
        await run.start("a", "b")
        seen = await stack.enter_async_context(following(cluster.url))
        sender = asyncio.create_task(run.jmbsc.run())
        stack.callback(sender.cancel)

        await run.strike(telegrams, progress)
        heard = [each for each in telegrams if each not in run.left_to_archive]
        lost = await run.missing_once_quiet(heard)
        late = len(await absent(cluster.url, telegrams)) - len(lost)
        progress("releasing the day's archive")
        dmdata.close_days()
        dmdata.cut()  # a new socket makes a daemon look for archives
        never = await run.missing_once_quiet(telegrams)
        codes = await asyncio.gather(*(daemon.stop() for daemon in run.daemons.values()))
        by_line = await cluster.fetchval(STORED_FROM_JMBSC)
        progress("comparing with a clean import")
        claims = await audit(
            cluster.url, url_of(cluster, name="clean"), telegrams, seen, rewound=True
        )
    logs = "".join(path.read_text() for path in folder.glob("?.log"))
    faults = ", ".join(f"{n} {fault}" for fault, n in sorted(run.faults.items()))
    return {
        f"of {count:,} telegrams, {len(lost)} were lost ({faults})": not lost,
        f"the archive brought the {late} early warnings missed in blackouts and rewinds": not never,
        f"{len(run.jmbsc.sent)} VXSE47 came by JMBSC alone": 0 < len(run.jmbsc.sent) == by_line,
        **claims,
        "no deadlock and no crash is in the logs": "deadlock" not in logs
        and "Traceback" not in logs,
        "both daemons stopped cleanly": codes == [0, 0],
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=10_000)
    parser.add_argument("--seed", type=int, default=1)
    given = parser.parse_args()
    # These remark on the faults, and on the random magnitudes.
    for noisy in ("aiohttp.server", "jmafeed.events", "jmafeed.catalog"):
        logging.getLogger(noisy).setLevel(logging.CRITICAL)
    with TemporaryDirectory(prefix="jmafeed-faults-") as folder:
        run = fault_run(
            Path(folder), given.count, given.seed, lambda text: print(text, file=sys.stderr)
        )
        conclude(asyncio.run(run))


if __name__ == "__main__":
    main()
