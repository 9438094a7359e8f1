"""The load generator: tabs that ask what the page asks, and downloads.

python -m benchmarks.readers.load URL EVENT_ID TABS DOWNLOADS

It prints a line once all are connected, and its counts as JSON once its input is closed.
"""

import asyncio
import json
import os
import random
import re
import sys
import zlib
from collections import Counter

import aiohttp

# Real readers are on other machines, and take none of this one's time.
NICENESS = 19
POLL_S, PAUSE_S = 3, 0.25  # the page's
_HELD = re.compile(r'"have":"(?P<have>[^"]*)","serial":(?P<serial>\d+)')


class Load:
    def __init__(self, client, event_id):
        self._client, self._event_id = client, event_id
        self.counts = Counter()
        self.serials = []  # the last one that each tab has read

    async def tab(self):
        number, changed = len(self.serials), asyncio.Event()
        self.serials.append(0)
        async with self._client.get("/page/events") as stream, asyncio.TaskGroup() as tasks:
            self.counts["tabs"] += 1
            tasks.create_task(self._poll())
            tasks.create_task(self._follow(number, changed))
            async for line in stream.content:
                if line.startswith(b"data:"):
                    changed.set()

    async def download(self):
        while True:
            async with self._client.get("/fdsnws/event/1/query") as reply:
                reply.raise_for_status()
                self.counts["downloads"] += 1
                async for piece in reply.content.iter_any():
                    self.counts["downloaded bytes"] += len(piece)

    async def _poll(self):
        await asyncio.sleep(random.uniform(0, POLL_S))
        while True:
            await self._read("status")
            await asyncio.sleep(POLL_S)

    async def _follow(self, number, changed):
        held = {}
        while await changed.wait():
            changed.clear()
            if answer := await self._read("earthquake", eventid=self._event_id, **held):
                # Parsing it all for 500 tabs would take this process longer than the series lasts.
                start = zlib.decompressobj(wbits=31).decompress(answer, 300).decode(errors="ignore")
                held = _HELD.search(start).groupdict()
                self.serials[number] = int(held["serial"])
            await asyncio.sleep(PAUSE_S)

    async def _read(self, path, **parameters):
        async with self._client.get(f"/page/{path}", params=parameters) as reply:
            self.counts["answers" if reply.ok else "failures"] += 1
            return await reply.read() if reply.ok else None


async def main(url, event_id, tabs, downloads):
    connector, timeout = aiohttp.TCPConnector(limit=0), aiohttp.ClientTimeout()
    async with (
        aiohttp.ClientSession(
            url, connector=connector, timeout=timeout, auto_decompress=False
        ) as client,
        asyncio.TaskGroup() as group,
    ):
        load = Load(client, event_id)
        tasks = [group.create_task(load.tab()) for _ in range(tabs)]
        while load.counts["tabs"] < tabs:
            await asyncio.sleep(0.05)
        tasks += [group.create_task(load.download()) for _ in range(downloads)]
        while load.counts["downloads"] < downloads:
            await asyncio.sleep(0.05)
        print("ready", flush=True)
        await asyncio.to_thread(sys.stdin.read)
        print(json.dumps({"failures": 0, **load.counts, "lowest serial": min(load.serials)}))
        for task in tasks:
            task.cancel()


if __name__ == "__main__":
    os.nice(NICENESS)
    asyncio.run(main(*sys.argv[1:3], *map(int, sys.argv[3:])))
