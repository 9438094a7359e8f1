"""What all of a worker's steps share."""

import asyncio
import threading
from collections.abc import Callable
from concurrent.futures import Future
from dataclasses import dataclass, field
from typing import Self, TypeVar

from jmafeed.domain.vocabulary import Clock, utc_now
from jmafeed.experiment.live_catalog import LiveCatalog
from jmafeed.experiment.settings import ExperimentSettings
from jmafeed.forecast.grid.japan import region_named
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.models.registry import model_named
from jmafeed.forecast.renewal.sources import RenewalSource, read_sources

T = TypeVar("T")


@dataclass(slots=True)
class WorkerContext:
    """The settings, the cells of each region, the catalog and the clock."""

    settings: ExperimentSettings
    regions: dict[str, ForecastRegion]
    clock: Clock
    catalog: LiveCatalog = field(default_factory=LiveCatalog)
    renewal_sources: tuple[RenewalSource, ...] = ()

    @classmethod
    def of(cls, settings: ExperimentSettings, clock: Clock = utc_now) -> Self:
        """Refuses an unknown model or a bad file now, and not when a round is due."""
        for name in (*settings.models, settings.update_model):
            model_named(name)
        sources = read_sources(settings.renewal, clock()) if settings.renewal else ()
        return cls(settings, regions_of(settings), clock, renewal_sources=sources)

    def region(self, name: str) -> ForecastRegion:
        """Also one that only an earlier worker's settings named."""
        return self.regions[name] if name in self.regions else region_named(name)


def regions_of(settings: ExperimentSettings) -> dict[str, ForecastRegion]:
    return {name: region_named(name, nodes=settings.nodes.get(name)) for name in settings.regions}


async def compute(work: Callable[[], T]) -> T:
    """Like `asyncio.to_thread`, but a worker that is told to stop does not wait for a long fit."""
    future: Future[T] = Future()
    future.set_running_or_notify_cancel()

    def run() -> None:
        try:
            future.set_result(work())
        except BaseException as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    return await asyncio.wrap_future(future)
