"""The earthquakes that forecasts learn from and are tested on."""

from jmafeed.api.data import CatalogData
from jmafeed.catalog.query.files import read_catalog
from jmafeed.catalog.query.hypocentres import load_forecast_catalog
from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.domain.selection import Selection


def hypocentres(
    data: CatalogData, period: Selection, progress: Progress = no_progress
) -> Hypocentres:
    """All that the files hold, or else the database's earthquakes within `period`."""
    if data.files:
        return read_catalog(data.files, data.read_options, progress)
    progress("reading the catalog", 0)
    return data.read(lambda connection: load_forecast_catalog(connection, period))
