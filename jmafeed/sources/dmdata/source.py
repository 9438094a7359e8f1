"""The sockets and both kinds of back-fill, run as one source."""

import asyncio
from pathlib import Path
from urllib.parse import urlsplit

from pydantic import SecretStr

from jmafeed.domain.plurals import plural
from jmafeed.domain.vocabulary import Clock
from jmafeed.network.client import Client
from jmafeed.sources.delivery import finish_delivery
from jmafeed.sources.dmdata.account import Account
from jmafeed.sources.dmdata.api import Api
from jmafeed.sources.dmdata.archives import Archives
from jmafeed.sources.dmdata.backfill import Backfill
from jmafeed.sources.dmdata.contracts import ContractWatch
from jmafeed.sources.dmdata.gaps import GapTracker
from jmafeed.sources.dmdata.inbox import Inbox
from jmafeed.sources.dmdata.refusals import RefusedIds
from jmafeed.sources.dmdata.socket import Endpoint, Socket
from jmafeed.sources.dmdata.state import DmdataState
from jmafeed.sources.health import RETRY_BACKLOG, HealthTracker, export_health, with_backlog
from jmafeed.sources.settings import DmdataSettings
from jmafeed.sources.source import Deliver, Gap, Health
from jmafeed.sources.state import StateFile

REQUEST_SILENCE_S = 10
CHECKPOINT_S = 60


class DmdataSource:
    name = "dmdata"

    def __init__(
        self,
        settings: DmdataSettings,
        key: SecretStr,
        state_dir: Path,
        deliver: Deliver,
        clock: Clock,
        sockets: bool = True,
    ) -> None:
        self._settings = settings
        self._key = key
        self._deliver = deliver
        self._clock = clock
        self._state = StateFile(state_dir, self.name, DmdataState)
        self._any_socket = HealthTracker(self.name, clock)
        self._list = HealthTracker(f"{self.name} list", clock)
        self._archives = HealthTracker(f"{self.name} archives", clock)
        self._endpoints = _endpoints(settings, clock) if sockets else []
        self._gaps = GapTracker(self._state, self._any_socket, clock)
        self._refused = RefusedIds(clock)
        self._contracts: ContractWatch | None = None
        export_health(self.name, self._any_socket)
        RETRY_BACKLOG.labels(self.name).set_function(lambda: len(self._state.value.wanted))

    def health(self) -> list[Health]:
        sockets = [endpoint.tracker.health for endpoint in self._endpoints]
        if self._contracts:
            sockets = [self._contracts.added_to(health) for health in sockets]
        if not self._settings.data_url:
            return [*sockets, self._list.health, self._archives.health]
        return [*sockets, self._list_health(), self._archives_health()]

    async def refetch(self, gap: Gap) -> None:
        if self._settings.data_url:
            self._gaps.refetch(gap)
            await self._state.save()

    def _list_health(self) -> Health:
        memory, missing = self._state.value, None
        due = sum(not self._refused.is_paused(each) for each in memory.wanted)
        if memory.relist_since:
            missing = f"listing the telegrams from {memory.relist_since:%Y-%m-%d %H:%M %Z} on"
        elif due:
            missing = f"fetching {plural(len(memory.wanted), 'missed telegram')}"
        elif memory.wanted:
            missing = (
                f"DMDATA refuses {plural(len(memory.wanted), 'missed telegram')} for now (429)"
            )
        return with_backlog(self._list.health, due + bool(memory.relist_since), missing)

    def _archives_health(self) -> Health:
        memory, missing = self._state.value, None
        if memory.refetch_days:
            missing = f"fetching the archives from {min(memory.refetch_days)} on"
        elif memory.awaited_days:
            missing = (
                f"early warnings and VXSE47 of {min(memory.awaited_days)} may be missing until "
                "DMDATA builds that day's archive, at about 00:30 JST"
            )
        return with_backlog(self._archives.health, len(memory.refetch_days), missing)

    async def run(self) -> None:
        settings, state, deliver, clock = self._settings, self._state, self._deliver, self._clock
        gaps, refused = self._gaps, self._refused
        gaps.restart()
        inbox = Inbox(state, deliver, gaps.missed)
        async with state.autosave(), Client.open(self.name, REQUEST_SILENCE_S) as client:
            api = Api(client, settings, self._key, state.value.download_times, clock)
            account = Account(api, state)
            self._contracts = ContractWatch(api, account)
            parts: list[Socket | Backfill | Archives] = [
                Socket(endpoint, settings, client.session, account, inbox, gaps, clock)
                for endpoint in self._endpoints
            ]
            if settings.data_url:
                parts += [
                    Backfill(api, state, inbox, gaps, refused, deliver, self._list, clock),
                    Archives(api, state, account, gaps, refused, deliver, self._archives, clock),
                ]
            else:
                for tracker in (self._list, self._archives):
                    tracker.working("off, since dmdata.data_url is not set")
            try:
                async with asyncio.TaskGroup() as tasks:
                    tasks.create_task(account.run())
                    tasks.create_task(self._contracts.run())
                    for part in parts:
                        tasks.create_task(part.run())
                    while True:
                        gaps.checkpoint(inbox.oldest_received_at)
                        await asyncio.sleep(CHECKPOINT_S)
            finally:
                await finish_delivery(inbox.drain())
                gaps.checkpoint(inbox.oldest_received_at)


def _endpoints(settings: DmdataSettings, clock: Clock) -> list[Endpoint]:
    urls = settings.endpoints or (None,)
    labels = [urlsplit(url or settings.api_url).netloc for url in urls]
    if len(set(labels)) < len(labels):
        labels = [f"{label}#{number}" for number, label in enumerate(labels, 1)]
    return [
        Endpoint(label, url, HealthTracker(f"dmdata {label}", clock))
        for label, url in zip(labels, urls, strict=True)
    ]
