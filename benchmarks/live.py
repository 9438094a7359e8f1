"""A real daemon behind a loopback DMDATA, and real telegrams moved to days of their own."""

import asyncio
import itertools
import json
import sys
import time
from contextlib import asynccontextmanager
from datetime import date, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from benchmarks.scratch import real
from jmafeed.catalog.log import CHANNEL, last_seq
from jmafeed.database.connections import Connection
from tests.support.commands import Daemon, Jmafeed
from tests.support.dmdata import Dmdata, classify, data_frame, serve_dmdata

SERIALS = 20
# A report's own event is the last of its commit, and its seq is what NOTIFY carries.
_SEQ_OF_FRAMES = """
    SELECT t.reference, e.seq FROM events e
    JOIN telegrams t ON t.id = (e.data ->> 'telegram_id')::bigint WHERE e.seq > $1"""
# After the end of the daily list, as live telegrams are.
_days = (date(2025, 1, 1) + timedelta(days=n) for n in itertools.count())


def _moved(raw, old, new):
    for form in ("%Y-%m-%d", "%Y%m%d"):
        raw = raw.replace(f"{old:{form}}".encode(), f"{new:{form}}".encode())
    return raw


def realtime_reports():
    """The larger real VXSE47, as series of new earthquakes. Each makes one NOTIFY."""
    raw = real("telegrams/real/20230505215718_VXSE47_125941_d19c01.xml").read_bytes()
    while True:
        moved = _moved(raw, date(2023, 5, 5), next(_days))
        for serial in range(1, SERIALS + 1):
            yield moved.replace(b"<Serial>9<", b"<Serial>%d<" % serial)


def largest_report():
    raw = real("telegrams/real/20240101161010_VXSE53_072429_10cd87.xml").read_bytes()
    return _moved(raw, date(2024, 1, 1), next(_days))


def frame(raw):
    return json.dumps(data_frame(raw, classify(raw)))


class Live(NamedTuple):
    daemon: Daemon
    dmdata: Dmdata
    listener: Connection
    notified: asyncio.Queue  # the payload and the time of each NOTIFY

    async def delays(self, frames, per_second):
        """Send frames on both sockets at a steady rate, and time each to its own NOTIFY."""
        before = await last_seq(self.listener)
        start, sent = time.perf_counter(), []
        for number, text in enumerate(frames):
            await asyncio.sleep(max(0, start + number / per_second - time.perf_counter()))
            sent.append(time.perf_counter())
            await self.dmdata.send(text)
        async with asyncio.timeout(120):
            notified = dict([await self.notified.get() for _ in sent])
        seqs = dict(await self.listener.fetch(_SEQ_OF_FRAMES, before))
        ids = [json.loads(text)["id"] for text in frames]
        return [notified[str(seqs[id])] - each for id, each in zip(ids, sent, strict=True)]

    def resident_mb(self):
        return resident_mb(self.daemon.process.pid)


def resident_mb(pid, field="VmRSS"):
    status = Path(f"/proc/{pid}/status").read_text()
    return int(status.partition(f"{field}:")[2].split()[0]) * 1024 / 1e6


@asynccontextmanager
async def live(database, program=(sys.executable, "-m", "jmafeed")):
    notified = asyncio.Queue()
    with TemporaryDirectory(prefix="jmafeed-bench-") as folder:
        jmafeed = Jmafeed(Path(folder, "data"), database.url, program)
        async with (
            database.connection() as listener,
            serve_dmdata() as dmdata,
            jmafeed.daemon(env=dmdata.environment) as daemon,
        ):
            await listener.add_listener(
                CHANNEL, lambda *told: notified.put_nowait((told[-1], time.perf_counter()))
            )
            await dmdata.connected()
            yield Live(daemon, dmdata, listener, notified)
