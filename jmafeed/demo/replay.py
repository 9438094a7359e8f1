"""The source that feeds the demo."""

import asyncio
import logging
from collections.abc import Iterable
from pathlib import Path

from jmafeed.bulletin.reader import is_bulletin
from jmafeed.catalog.query.contents import DEMO_SOURCE, SYNTHETIC_REFERENCE
from jmafeed.database.connections import Database, DatabaseUnavailable
from jmafeed.demo import scenario
from jmafeed.demo.loading import load_past
from jmafeed.domain.vocabulary import utc_now
from jmafeed.errors import JmafeedError
from jmafeed.experiment.settings import ExperimentSettings
from jmafeed.files.archives import Member, members
from jmafeed.sources.registry import ImportBulletin
from jmafeed.sources.source import Arrival, Deliver, Health
from jmafeed.telegram.reading.document import MAX_BYTES

log = logging.getLogger(__name__)

# Slow enough to watch.
FILE_PAUSE_S = 0.05
# Enough to fill the page's tables within a minute on a laptop.
_SMALL_EXPERIMENT = {"regions": ("kanto",), "classes": ("1day", "3month")}


def small_experiment(configured: ExperimentSettings) -> ExperimentSettings:
    """The experiment for the synthetic data. What the operator has set stays as it is."""
    own = configured.model_dump(exclude_unset=True)
    return ExperimentSettings.model_validate(_SMALL_EXPERIMENT | own)


class Replay:
    name = DEMO_SOURCE

    def __init__(
        self,
        folder: Path | None,
        deliver: Deliver,
        import_bulletin: ImportBulletin,
        database: Database,
    ) -> None:
        self._folder, self._database = folder, database
        self._deliver, self._import_bulletin = deliver, import_bulletin
        what = "files from a folder" if folder else "a SYNTHETIC sequence"
        self._doing = f"Replaying {what}."

    def health(self) -> list[Health]:
        return [Health(self.name, True, f"{self._doing} Nothing here is live.")]

    async def run(self) -> None:
        await (self._replay_files(self._folder) if self._folder else self._replay_scenario())

    async def _replay_scenario(self) -> None:
        async with self._database.writer() as connection:
            await load_past(connection, utc_now())
        shock = scenario.main_shock(utc_now())
        await self._play(scenario.reports(shock))
        await self._import_bulletin(scenario.mechanism(shock), scenario.MECHANISM_FILE)
        await self._play(scenario.aftershocks(shock))

    async def _play(self, issues: Iterable[scenario.Issue]) -> None:
        for time, raw in issues:
            await asyncio.sleep((time - utc_now()).total_seconds())
            await self._deliver(Arrival(raw, self.name, utc_now(), SYNTHETIC_REFERENCE))

    async def _replay_files(self, folder: Path) -> None:
        count = 0
        for member in members([folder]):
            try:
                await self._replay_file(member)
                count += 1
            except DatabaseUnavailable:
                raise
            except JmafeedError as error:
                log.warning("passed over: %s", error)
            await asyncio.sleep(FILE_PAUSE_S)
        self._doing = f"The replay is over. Files read: {count}."
        log.info("the replay is over; files read: %d", count)
        await asyncio.Event().wait()

    async def _replay_file(self, member: Member) -> None:
        with member.open() as stream:
            if is_bulletin(stream):
                await self._import_bulletin(stream.read(), member.name)
            else:
                raw = stream.read(MAX_BYTES + 1)
                await self._deliver(Arrival(raw, self.name, utc_now(), member.name))
