"""Loading a station's counts: from a file, or from the stored intensities."""

from datetime import tzinfo
from pathlib import Path

import numpy as np

from jmafeed.bulletin.counts import MAX_FILE_BYTES, read_counts
from jmafeed.catalog.query.felt import felt_times, station_name
from jmafeed.charts.catalog.view import conditions_of
from jmafeed.charts.options import ChartError
from jmafeed.charts.stations.counts import StationCounts
from jmafeed.database.connections import Connection
from jmafeed.domain.hypocentres import Floats
from jmafeed.domain.selection import Selection
from jmafeed.seismicity.period import Period, ends_of


def counts_in_file(path: Path, selection: Selection, zone: tzinfo) -> StationCounts:
    """The file's counts that start within the selection's times."""
    with path.open("rb") as file:
        starts, counts, step_s = read_counts(file.read(MAX_FILE_BYTES + 1), str(path), zone)
    first, end = selection.starttime, selection.endtime
    kept = np.array([(not first or at >= first) and (not end or at < end) for at in starts])
    if not kept.any():
        raise ChartError(f"nothing to draw: {path} has no count in this period")
    time_s = np.array([start.timestamp() for start in starts])[kept]
    period = _period(np.append(time_s, time_s[-1] + step_s), selection)
    amounts = np.array(counts, dtype=np.float64)[kept]
    return StationCounts(path.stem, None, time_s, amounts, period, step_s)


async def stored_counts(connection: Connection, code: str, selection: Selection) -> StationCounts:
    """The selected earthquakes that were felt at the station, whether located or not."""
    times = await felt_times(connection, code, selection)
    if not times:
        raise ChartError(f"nothing to draw: no selected earthquake was felt at station {code!r}")
    time_s = np.array([time.timestamp() for time in times])
    return StationCounts(
        code,
        await station_name(connection, code),
        time_s,
        np.ones_like(time_s),
        _period(time_s, selection),
        conditions=tuple(conditions_of(selection)),
    )


def _period(time_s: Floats, selection: Selection) -> Period:
    return Period(*ends_of(time_s, selection.starttime, selection.endtime), (), ())
