"""Earthquakes as the model sees them: on a plane, in days, and with the missed ones put back."""

from dataclasses import dataclass, fields
from typing import Self

import numpy as np
from numpy.typing import NDArray

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.models.etas.raster import Points
from jmafeed.seismicity.period import DAY_S

# After a magnitude M, the catalog is complete above M - drop - slope x log10(days): the form of
# Helmstetter, Kagan and Jackson (2006), whose drop of 4.5 is for California. JMA recovers sooner.
COMPLETENESS_DROP = 5.0
COMPLETENESS_SLOPE = 0.75
# A higher threshold would let one recorded earthquake stand for hundreds.
MAX_THRESHOLD_EXCESS = 2.0
# The Gutenberg-Richter slope of the missed earthquakes: b = 0.8, as Japan has from M2.5 to M4.
MISSED_BETA = 0.8 * np.log(10)


@dataclass(frozen=True, slots=True)
class Quakes:
    """Columns in time order. `excess` is magnitude less the cut-off; a row stands for `count`."""

    days: Floats
    x_km: Floats
    y_km: Floats
    depth_km: Floats
    excess: Floats
    count: Floats

    def __len__(self) -> int:
        return len(self.days)

    @property
    def time_s(self) -> Floats:
        return self.days * DAY_S

    @property
    def points(self) -> Points:
        return Points(self.x_km, self.y_km, self.depth_km)

    def take(self, rows: NDArray[np.bool_] | NDArray[np.intp] | slice) -> Self:
        return type(self)(*(getattr(self, column.name)[rows] for column in fields(self)))


def rupture_length_km(magnitude: Floats) -> Floats:
    """Utsu's length of an aftershock zone: 45 km at M7, 450 km at M9."""
    return np.asarray(10 ** (0.5 * magnitude - 1.85))


def complete_above(magnitude: Floats | float, lag_days: Floats) -> Floats:
    """The magnitude below which earthquakes are lost in the coda of one this large and old."""
    return np.asarray(magnitude - COMPLETENESS_DROP - COMPLETENESS_SLOPE * np.log10(lag_days))


def with_missed(quakes: Quakes, cut_off: float) -> Quakes:
    """Make up for the small earthquakes that are lost in the coda of a large one.

    Those under the threshold of the moment are dropped. Each one above it gains a twin row that
    stands for its share of everything under the threshold, so the expected count is that of a
    complete catalog.
    """
    threshold = _thresholds(quakes, cut_off)
    copies = np.where(threshold > 0, np.where(quakes.excess < threshold - 1e-6, 0, 2), 1)
    rows = np.repeat(np.arange(len(quakes)), copies)
    completed = quakes.take(rows)
    twins = np.flatnonzero(np.diff(rows) == 0) + 1
    hidden = threshold[rows[twins]]
    completed.count[twins] *= np.expm1(MISSED_BETA * hidden)
    mean_excess = 0.1 / np.expm1(MISSED_BETA * 0.1) - hidden / np.expm1(MISSED_BETA * hidden)
    completed.excess[twins] = np.round(mean_excess, 1)
    return completed


def _thresholds(quakes: Quakes, cut_off: float) -> Floats:
    """The excess above which the catalog was complete at each earthquake, in tenths."""
    threshold = np.zeros(len(quakes))
    blinding = np.flatnonzero(quakes.excess > COMPLETENESS_DROP - 2.5)  # others: under a minute
    blind_days = 10 ** ((quakes.excess[blinding] - COMPLETENESS_DROP) / COMPLETENESS_SLOPE)
    firsts = np.searchsorted(quakes.days, quakes.days[blinding], side="right")
    lasts = np.searchsorted(quakes.days, quakes.days[blinding] + blind_days)
    reaches = 30 + rupture_length_km(quakes.excess[blinding] + cut_off)
    for large, first, last, reach_km in zip(blinding, firsts, lasts, reaches, strict=True):
        if first >= last:
            continue
        after = quakes.take(slice(first, last))
        near = np.hypot(after.x_km - quakes.x_km[large], after.y_km - quakes.y_km[large]) < reach_km
        raised = near * complete_above(quakes.excess[large], after.days - quakes.days[large])
        np.maximum(threshold[first:last], raised, out=threshold[first:last])
    return np.asarray(np.minimum(threshold, MAX_THRESHOLD_EXCESS).round(1))
