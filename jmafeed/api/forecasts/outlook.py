"""The outlook for one area, window and magnitude."""

from collections.abc import Mapping
from dataclasses import asdict
from datetime import timedelta
from typing import Any

from jmafeed.api.data import CatalogData
from jmafeed.api.errors import ArgumentError
from jmafeed.api.filters import AREA_FILTERS, selection_of
from jmafeed.api.forecasts.arguments import (
    TimeLike,
    checking_arguments,
    model_of,
    region_of,
    round_time_of,
)
from jmafeed.api.forecasts.report import ScoreReport
from jmafeed.api.hypocentres import hypocentres
from jmafeed.api.options import PathName, option_value
from jmafeed.charts.flags import Option
from jmafeed.domain.progress import Progress, no_progress
from jmafeed.domain.selection import select
from jmafeed.domain.vocabulary import utc_now
from jmafeed.experiment.live_catalog import LEAST_MAGNITUDE
from jmafeed.forecast.grid.schedule import LAST_MAGNITUDE, Window
from jmafeed.forecast.models.registry import ModelLike
from jmafeed.forecast.outlook import gridded, summary
from jmafeed.forecast.outlook.activity import Activity
from jmafeed.forecast.outlook.area import OutlookArea
from jmafeed.seismicity.magnitudes import first_bin

FILTERS = (*AREA_FILTERS, "as_of", "as_issued", "agency")
DAYS = Option("days", "Days", "日数", float, bounds=(0.001, 3660))
MAGNITUDE = Option("minmagnitude", "Least magnitude", "最小規模", float, bounds=(2, LAST_MAGNITUDE))


class OutlookReport(ScoreReport):
    """A dict of what `outlook --json` prints, which shows itself as the command's text."""

    def __repr__(self) -> str:
        return "\n".join([self.as_text(), *self.caveats])


def outlook(
    data: CatalogData,
    model: ModelLike | None,
    filters: Mapping[str, Any],
    progress: Progress = no_progress,
    *,
    start: TimeLike | None = None,
    days: float = 7,
    minmagnitude: float = 5,
    region: str | None = None,
    nodes: PathName | None = None,
) -> OutlookReport:
    """Learns only from before `start`, which is now unless it is given."""
    selection = selection_of(filters)
    begins = utc_now().replace(microsecond=0) if start is None else round_time_of(start, "--start")
    window = Window(begins, begins + timedelta(option_value(DAYS, days)))
    magnitude = first_bin(option_value(MAGNITUDE, minmagnitude))
    named = None if model in (None, summary.SEQUENCE_MODEL) else model_of(model)
    if not named and (region or nodes):
        raise ArgumentError("it chooses the cells of a --model", "--region, --nodes")
    if data.files and (selection.as_of or selection.as_issued or selection.agency):
        raise ArgumentError("it applies to a database only", "--as-of, --as-issued, --agency")
    cells = region_of(region or "alljapan", nodes, None, None) if named else None
    with checking_arguments():
        area = OutlookArea(selection)
        if cells:
            gridded.square_shares(cells, area)

    state = selection.model_dump(include={"as_of", "as_issued", "agency"})
    least = None if named else LEAST_MAGNITUDE
    past = hypocentres(data, select(endtime=begins, minmagnitude=least, **state), progress)
    activity = Activity.of(past, area, begins, magnitude)
    caveats, expected = summary.caveats_of(activity, area, magnitude), None
    if named and cells:
        progress(f"fitting {named.name}", 0)
        expected = gridded.expected_by(named, past, cells, area, window, magnitude)
        caveats.append(f"{named.name} counts only what falls in {cells.label}.")
    made = summary.make_outlook(activity, window.days, magnitude, expected)
    figures = asdict(made) | {
        "model": named.name if named else summary.SEQUENCE_MODEL,
        "start": window.start.isoformat(),
        "end": window.end.isoformat(),
        "days": window.days,
        "min_magnitude": magnitude,
        "caveats": caveats,
    }
    return OutlookReport(figures, lambda: summary.as_text(made, window, magnitude), caveats)
