"""The statistics of selected earthquakes."""

from collections.abc import Mapping
from typing import Any

from jmafeed.api.as_issued import read_selected
from jmafeed.api.data import CatalogData
from jmafeed.api.filters import selection_of
from jmafeed.api.options import option_values
from jmafeed.catalog.query.agencies import with_one_agency
from jmafeed.catalog.query.contents import is_synthetic, why_none
from jmafeed.catalog.query.hypocentre_list import count_over_8
from jmafeed.catalog.query.hypocentres import load_hypocentres
from jmafeed.charts.flags import CELL, MAINSHOCK, MAX_DISTANCE, WINDOW
from jmafeed.database.connections import Connection
from jmafeed.domain.agencies import JMA
from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.seismicity.caveats import SYNTHETIC
from jmafeed.seismicity.period import Period
from jmafeed.seismicity.summary import summarize

OPTIONS = (MAINSHOCK, MAX_DISTANCE, WINDOW, CELL)


def stats(
    data: CatalogData, keywords: Mapping[str, Any], progress: Progress = no_progress
) -> dict[str, Any]:
    """What `jmafeed stats --json` prints. `keywords` are the filters and `OPTIONS`."""
    selection = selection_of(keywords, also=(option.keyword for option in OPTIONS))
    tuning = option_values(OPTIONS, keywords)

    async def load(connection: Connection) -> tuple[Hypocentres, int, str, list[str]]:
        async with connection.transaction(isolation="repeatable_read", readonly=True):
            counted = await with_one_agency(connection, selection)
            hypocentres = await load_hypocentres(connection, counted)
            notes = [SYNTHETIC.en] if await is_synthetic(connection) else []
            if len(hypocentres) == 0:
                notes.append(f"Nothing is selected: {await why_none(connection, selection)}.")
            elif counted.agency != JMA:
                notes.append(f"These are the earthquakes of {counted.agency}'s catalog.")
            over_8 = await count_over_8(connection, selection)
            return hypocentres, over_8, counted.agency or JMA, notes

    progress("reading", 0)
    hypocentres, over_8, agency, notes = read_selected(data, selection, load)
    progress("estimating", 0.5)
    period = Period.of(hypocentres, selection.starttime, selection.endtime)
    summary = summarize(
        hypocentres,
        period,
        min_magnitude=selection.minmagnitude,
        over_8=over_8,
        agency=agency,
        **tuning,
    )
    summary["notes"][:0] = notes
    return summary
