"""How b and completeness vary: over time, and from cell to cell."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.seismicity.b_value import MIN_EVENTS, BValue, estimate_b, lacks_small
from jmafeed.seismicity.completeness import Completeness, estimate_completeness
from jmafeed.seismicity.errors import NoEstimateError, require
from jmafeed.seismicity.magnitudes import reaches

# Unless told, windows hold enough for b to about 10%, and are few enough to read.
DEFAULT_WINDOW_EVENTS = 100
DEFAULT_MAX_WINDOWS = 60
DEFAULT_CELL_DEGREES = 0.5


@dataclass(frozen=True, slots=True)
class EventWindow:
    """From the first to the last of `count` successive earthquakes."""

    start_s: float
    end_s: float
    count: int


@dataclass(frozen=True, slots=True)
class CompletenessCell:
    """A square of latitude and longitude, named by its centre."""

    latitude: float
    longitude: float
    count: int


def b_over_time(
    hypocentres: Hypocentres, cutoff: float, window_events: int | None = None
) -> list[tuple[EventWindow, BValue, bool]]:
    """b in successive windows that share no earthquake, all with one cut-off, as in EPOS.

    The third of each triple is whether the window is incomplete, which makes its b too low.
    """
    above = hypocentres.where(reaches(hypocentres.magnitude, cutoff))
    found = []
    for window, part in _windows(above, window_events, f"earthquakes of M ≥ {cutoff:g}"):
        with suppress(NoEstimateError):
            fit = estimate_b(part.magnitude, cutoff)
            found.append((window, fit, lacks_small(part.magnitude, cutoff)))
    if not found:
        raise NoEstimateError("no window's magnitudes spread enough for a b-value")
    return found


def completeness_over_time(
    hypocentres: Hypocentres, window_events: int | None = None
) -> list[tuple[EventWindow, Completeness]]:
    measured = hypocentres.where(~np.isnan(hypocentres.magnitude))
    return [
        (window, estimate_completeness(part.magnitude))
        for window, part in _windows(measured, window_events, "known magnitudes")
    ]


def completeness_by_cell(
    hypocentres: Hypocentres, cell_degrees: float = DEFAULT_CELL_DEGREES
) -> list[tuple[CompletenessCell, Completeness]]:
    """Completeness in each cell that has enough magnitudes. A cell owns its south and west edge."""
    measured = hypocentres.where(~np.isnan(hypocentres.magnitude))
    # Rounded first, since 35.3 / 0.1 falls just short of 353.
    row, column = (
        np.floor(np.round(degrees / cell_degrees, 6))
        for degrees in (measured.latitude, measured.longitude)
    )
    order = np.lexsort((column, row))
    starts = np.flatnonzero((np.diff(row[order]) != 0) | (np.diff(column[order]) != 0)) + 1
    cells = np.split(order, starts)
    require(max(map(len, cells)), MIN_EVENTS, "magnitudes in any one cell", "completeness")

    def centre(index: float) -> float:
        return round((float(index) + 0.5) * cell_degrees, 6)

    return [
        (
            CompletenessCell(centre(row[members[0]]), centre(column[members[0]]), len(members)),
            estimate_completeness(measured.magnitude[members]),
        )
        for members in cells
        if len(members) >= MIN_EVENTS
    ]


def _windows(
    hypocentres: Hypocentres, size: int | None, what: str
) -> Iterator[tuple[EventWindow, Hypocentres]]:
    """Windows of at least `size` earthquakes. The remainder is shared out, so none is left out."""
    total = len(hypocentres)
    if size is None:
        size = max(MIN_EVENTS, min(DEFAULT_WINDOW_EVENTS, total // 2), total // DEFAULT_MAX_WINDOWS)
    require(total, 2 * size, what, "two windows")
    windows = total // size
    for index in range(windows):
        part = hypocentres.where(slice(index * total // windows, (index + 1) * total // windows))
        yield EventWindow(float(part.time_s[0]), float(part.time_s[-1]), len(part)), part
