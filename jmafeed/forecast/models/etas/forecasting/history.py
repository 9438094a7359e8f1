"""The past in two parts: the last weeks, and the settled earthquakes before them.

The settled ones are most of the work of a forecast, and their offspring change slowly. So the
split moves only once a week, and their map is kept for the forecasts that follow.
"""

import hashlib
import pickle
import threading
from datetime import UTC, datetime
from typing import NamedTuple

import numpy as np

from jmafeed.domain.hypocentres import COLUMNS, Floats, Hypocentres
from jmafeed.forecast.grid.schedule import Window
from jmafeed.forecast.models.etas.fitting import quakes_of
from jmafeed.forecast.models.etas.forecasting.expectation import Forecaster
from jmafeed.forecast.models.etas.quakes import Quakes
from jmafeed.forecast.models.learning import CoveredTime, before
from jmafeed.seismicity.period import DAY_S

MIN_RECENT_DAYS = 10
STEP_DAYS = 7
# An earthquake this large may still hide small ones on the recent side of the split.
BLINDING_MAGNITUDE = 7.0
KEPT_MAPS = 8

_kept: dict[bytes, Floats] = {}
_lock = threading.Lock()


class Split(NamedTuple):
    """When the recent earthquakes begin, and the time that the settled ones' rate is a mean of."""

    day: float
    start: float
    days: float


def split_for(window: Window) -> Split:
    start = window.start.timestamp() / DAY_S
    week = start // STEP_DAYS * STEP_DAYS
    averaged = (week, STEP_DAYS) if window.days <= 1 else (start, window.days)
    return Split(week - MIN_RECENT_DAYS, *averaged)


def recent_quakes(forecaster: Forecaster, past: Hypocentres, split: Split) -> Quakes:
    wanted = (past.time_s >= split.day * DAY_S) | (past.magnitude >= BLINDING_MAGNITUDE)
    quakes = _quakes(forecaster, past.where(wanted))
    return quakes.take(quakes.days >= split.day)


def settled_rate(
    forecaster: Forecaster, past: Hypocentres, covered: CoveredTime, split: Split
) -> Floats:
    """The direct offspring of the settled earthquakes, for each cell and day."""
    settled = before(past, datetime.fromtimestamp(split.day * DAY_S, UTC))
    spans = np.minimum([covered.starts_s, covered.ends_s], split.day * DAY_S)
    covered = CoveredTime(*spans[:, spans[0] < spans[1]])
    key = _digest(forecaster, settled, covered, split)
    with _lock:
        rate = _kept.get(key)
    if rate is None:
        rate = forecaster.settled(_quakes(forecaster, settled), covered, *split)
        with _lock:
            _kept[key] = rate
            if len(_kept) > KEPT_MAPS:
                del _kept[next(iter(_kept))]
    return rate


def _quakes(forecaster: Forecaster, catalog: Hypocentres) -> Quakes:
    fitted = forecaster.fitted
    return quakes_of(forecaster.plane, catalog, fitted.min_magnitude, fitted.min_trigger_magnitude)


def _digest(
    forecaster: Forecaster, settled: Hypocentres, covered: CoveredTime, split: Split
) -> bytes:
    """Of all that the map depends on, so that a kept one is what would be worked out again."""
    plane = forecaster.plane
    inputs = (
        forecaster.fitted,
        forecaster.constants,
        covered,
        split,
        plane.raster,
        plane.region.box,
    )
    digest = hashlib.sha256(pickle.dumps(inputs))
    for array in (plane.region.rows, plane.region.columns, *(getattr(settled, n) for n in COLUMNS)):
        digest.update(np.ascontiguousarray(array).data)
    return digest.digest()
