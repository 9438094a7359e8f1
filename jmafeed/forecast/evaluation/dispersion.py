"""How much more the number of earthquakes has varied than a Poisson law allows."""

from typing import NamedTuple

import numpy as np

from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.forecast.evaluation.observed import in_bins_of
from jmafeed.forecast.grid.bins import EDGE_TOLERANCE
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models.learning import covered_time

# Fewer say next to nothing about a variance.
MIN_WINDOWS = 5


class Dispersion(NamedTuple):
    """The index of dispersion, variance over mean, of the counts in some past windows.

    It is None if the windows are too few or hold no earthquake.
    """

    windows: int
    ratio: float | None


def past_dispersion(catalog: Hypocentres, round: Round) -> Dispersion:
    """Count the round's kind of earthquake in windows of its length, going back from its start.

    Only windows that a bulletin wholly covers are used.
    """
    start_s = round.window.start.timestamp()
    length_s = (round.window.end - round.window.start).total_seconds()
    covered = covered_time(catalog, round.region, round.magnitudes.first)
    # Windows are numbered -1, -2 and so on. Each span holds those from `first` and before `stop`.
    first = np.ceil((covered.starts_s - start_s) / length_s)
    stop = np.floor((covered.ends_s - start_s) / length_s).clip(max=0)
    windows = int((stop - first).clip(min=0).sum())
    if windows < MIN_WINDOWS:
        return Dispersion(windows, None)

    past = catalog.where(slice(int(catalog.time_s.searchsorted(start_s))))
    # Most of a catalog is smaller, and need not be located.
    past = past.where(past.magnitude >= round.magnitudes.lower_edge - EDGE_TOLERANCE)
    past = past.where(covered.holds(past.time_s))
    time_s = in_bins_of(round, past).earthquakes.time_s
    span, number = covered.ends_s.searchsorted(time_s, side="right"), (time_s - start_s) // length_s
    _, counts = np.unique(
        number[(first[span] <= number) & (number < stop[span])], return_counts=True
    )
    if not (mean := int(counts.sum()) / windows):
        return Dispersion(windows, None)
    variance = (int(counts @ counts) - windows * mean**2) / (windows - 1)
    return Dispersion(windows, variance / mean)
