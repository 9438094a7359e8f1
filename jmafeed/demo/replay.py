"""The source that feeds the demo."""

import asyncio
import itertools
from pathlib import Path

from jmafeed.archives import members
from jmafeed.bulletin.reader import is_bulletin
from jmafeed.demo import scenario
from jmafeed.sources.registry import ImportBulletin
from jmafeed.sources.source import Arrival, Deliver, Health
from jmafeed.vocabulary import Clock, utc_now

# Slow enough to watch.
REPORT_PAUSE_S = 0.4
FILE_PAUSE_S = 0.05
AFTERSHOCK_PAUSE_S = 8


class Replay:
    name = "demo"

    def __init__(
        self,
        folder: Path | None,
        deliver: Deliver,
        import_bulletin: ImportBulletin,
        clock: Clock = utc_now,
    ) -> None:
        self._folder, self._clock = folder, clock
        self._deliver, self._import_bulletin = deliver, import_bulletin

    def health(self) -> list[Health]:
        what = "files from a folder" if self._folder else "a SYNTHETIC sequence"
        return [Health(self.name, True, f"Replaying {what}. Nothing here is live.")]

    async def run(self) -> None:
        if self._folder:
            await self._replay_files(self._folder)
            await asyncio.Event().wait()
        await self._import_bulletin(scenario.history_csv(self._clock()), "synthetic-history.csv")
        for raw in scenario.main_shock(self._clock()):
            await self._send(raw, "synthetic", REPORT_PAUSE_S)
        for number in itertools.count(1):
            raw = scenario.aftershock(self._clock(), number)
            await self._send(raw, "synthetic", AFTERSHOCK_PAUSE_S * number**0.5)

    async def _replay_files(self, folder: Path) -> None:
        for member in members([folder]):
            with member.open() as stream:
                bulletin, content = is_bulletin(stream), stream.read()
            if bulletin:
                await self._import_bulletin(content, member.name)
            else:
                await self._send(content, member.name, FILE_PAUSE_S)

    async def _send(self, raw: bytes, reference: str, pause_s: float) -> None:
        await self._deliver(Arrival(raw, self.name, self._clock(), reference))
        await asyncio.sleep(pause_s)
