"""The earthquakes that forecasts learn from and are tested on."""

from datetime import datetime

from jmafeed.api.as_issued import read_selected
from jmafeed.api.data import CatalogData
from jmafeed.api.errors import ArgumentError
from jmafeed.catalog.query.hypocentres import load_forecast_catalog
from jmafeed.catalog.query.timeline import load_timeline
from jmafeed.catalog.temporary.database import temporary_catalog
from jmafeed.catalog.temporary.files import read_catalog
from jmafeed.database.blocking import run_blocking
from jmafeed.domain.agencies import JMA
from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.domain.selection import Selection
from jmafeed.experiment.live_catalog import LEAST_MAGNITUDE
from jmafeed.forecast.backtest.timeline import Timeline


def hypocentres(
    data: CatalogData, period: Selection, progress: Progress = no_progress
) -> Hypocentres:
    """All that the files hold, or else the database's earthquakes within `period`.

    The `agency` among the reading options says whose they are, in the database too.
    """
    if data.files:
        return read_catalog(data.files, data.read_options, progress)
    progress("reading the catalog", 0)
    period = period.model_copy(update={"agency": period.agency or data.read_options.agency})
    return read_selected(data, period, lambda connection: load_forecast_catalog(connection, period))


def timeline(data: CatalogData, until: datetime, progress: Progress = no_progress) -> Timeline:
    """The earthquakes that a worker keeps, up to `until`, with the times they became known."""
    if data.read_options.agency not in (None, JMA):
        raise ArgumentError("--live replays what JMA published, and no other agency", "--agency")

    async def from_files() -> Timeline:
        async with (
            temporary_catalog(data.files, data.read_options, progress) as database,
            database.connection() as connection,
        ):
            return await load_timeline(connection, until, LEAST_MAGNITUDE)

    if data.files:
        return run_blocking(from_files())
    progress("reading the catalog", 0)
    return data.read(lambda connection: load_timeline(connection, until, LEAST_MAGNITUDE))
