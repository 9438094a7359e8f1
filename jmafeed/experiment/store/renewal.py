"""Recording which renewal sources a stored forecast was made with."""

import json
from collections.abc import Sequence
from datetime import UTC, datetime

from jmafeed.database.connections import Connection
from jmafeed.experiment.store.forecasts import FitSeries, newest_fit, put_blob, put_fit
from jmafeed.forecast.formats.packing import pack_grid
from jmafeed.forecast.grid.gridded import GriddedForecast
from jmafeed.forecast.renewal.model import as_parameters
from jmafeed.forecast.renewal.sources import RenewalSource

ANY_CLASS = ""


async def store_sources(
    connection: Connection, made: GriddedForecast, sources: Sequence[RenewalSource]
) -> int:
    """Store the sources as the forecast's parameters, and return their id as a fit.

    The model's own parameters, which may be large, are stored once, with its plain forecast.
    """
    grid = await put_blob(connection, pack_grid(made.region, made.magnitudes))
    series, stated = FitSeries(made.model, made.version, grid, ANY_CLASS), as_parameters(sources)
    # The version holds a digest of the sources, so one row serves all their forecasts.
    if stored := await newest_fit(connection, series, datetime.max.replace(tzinfo=UTC)):
        return stored.id
    packed = json.dumps(stated).encode()
    return await put_fit(connection, series, made.window.start, 0, packed, stated)
