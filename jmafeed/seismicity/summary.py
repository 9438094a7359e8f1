"""All the statistics of a selection, as the JSON object that `jmafeed stats` prints."""

from collections.abc import Callable
from dataclasses import asdict
from datetime import datetime
from functools import cached_property
from typing import Any

import numpy as np

from jmafeed.domain.agencies import JMA
from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.seismicity import caveats, variation
from jmafeed.seismicity.aftershocks import select_aftershocks
from jmafeed.seismicity.b_value import BPositive, BValue, estimate_b, estimate_b_positive
from jmafeed.seismicity.completeness import (
    Completeness,
    b_stability,
    choose_cutoff,
    completeness_of,
    maximum_curvature,
)
from jmafeed.seismicity.energy import energy_j, moment_nm
from jmafeed.seismicity.errors import NoEstimateError
from jmafeed.seismicity.fractal import DEFAULT_MAX_DISTANCE_KM, estimate_dimension
from jmafeed.seismicity.magnitudes import known
from jmafeed.seismicity.period import Period, instant, within

Json = dict[str, Any]


def summarize(
    hypocentres: Hypocentres,
    period: Period,
    *,
    min_magnitude: float | None = None,
    over_8: int = 0,
    agency: str = JMA,
    mainshock: datetime | None = None,
    max_distance_km: float = DEFAULT_MAX_DISTANCE_KM,
    window_events: int | None = None,
    cell_degrees: float | None = None,
) -> Json:
    """Each statistic is a value, or None with its reason under the same key in `reasons`."""
    sample = _Sample(hypocentres, period, min_magnitude)
    magnitude = hypocentres.magnitude
    estimators: dict[str, Callable[[], object]] = {
        "rate_per_day": sample.rate_per_day,
        "max_magnitude": lambda: float(sample.measured().max()),
        "energy_j": lambda: float(energy_j(sample.measured()).sum()),
        "moment_nm": lambda: float(moment_nm(sample.measured()).sum()),
        "completeness_magnitude": lambda: completeness_of(magnitude, period),
        "completeness_maximum_curvature": lambda: maximum_curvature(magnitude),
        "completeness_b_stability": lambda: b_stability(magnitude),
        "cutoff_magnitude": lambda: sample.cutoff,
        "b_value": lambda: sample.b_value.b,
        "b_value_error": lambda: sample.b_value.error,
        "b_value_count": lambda: sample.b_value.count,
        "a_value": lambda: sample.b_value.a,
        "b_positive": lambda: sample.b_positive.b,
        "b_positive_error": lambda: sample.b_positive.error,
        "b_positive_count": lambda: sample.b_positive.count,
        "omori": lambda: sample.omori(mainshock),
        "fractal": lambda: sample.fractal(max_distance_km),
        "b_over_time": lambda: [
            _window(window) | {"b_value": fit.b, "b_value_error": fit.error, "incomplete": lacking}
            for window, fit, lacking in variation.b_over_time(
                hypocentres, sample.cutoff, window_events
            )
        ],
        "completeness_over_time": lambda: [
            _window(window) | _completeness(found)
            for window, found in variation.completeness_over_time(hypocentres, window_events)
        ],
    }
    if cell_degrees is not None:
        estimators["completeness_by_cell"] = lambda: [
            asdict(cell) | _completeness(found)
            for cell, found in variation.completeness_by_cell(hypocentres, cell_degrees)
        ]

    dated = len(hypocentres) > 0 or period.end_s > period.start_s
    summary: Json = {
        "count": len(hypocentres),
        "unknown_magnitudes": int(np.isnan(magnitude).sum()),
        "start": _time(period.start_s) if dated else None,
        "end": _time(period.end_s) if dated else None,
        "covered_days": period.covered_days,
        "uncovered_days": period.uncovered_days,
    }
    reasons = {}
    for key, estimate in estimators.items():
        try:
            summary[key] = estimate()
        except NoEstimateError as error:
            summary[key], reasons[key] = None, str(error)

    notes = caveats.unmeasured_great(over_8)
    notes += caveats.coverage_caveats(period, min_magnitude, agency) if dated else []
    if summary["b_value"] is not None:
        fullest = summary["completeness_maximum_curvature"]
        notes += caveats.low_cutoff(sample.cutoff, fullest)
        notes += caveats.cut_completeness(min_magnitude, fullest)
        if summary["b_positive"] is not None:
            notes += caveats.disagreeing_b(sample.b_value, sample.b_positive)
    notes += sample.notes
    return summary | {"reasons": reasons, "notes": [note.with_advice for note in notes]}


class _Sample:
    """The statistics that take more than one step."""

    def __init__(self, hypocentres: Hypocentres, period: Period, cutoff: float | None) -> None:
        self._hypocentres = hypocentres
        self._period = period
        self._given_cutoff = cutoff
        self.notes: list[caveats.Caveat] = []

    @cached_property
    def cutoff(self) -> float:
        return choose_cutoff(self._hypocentres.magnitude, self._period, self._given_cutoff)

    @cached_property
    def b_value(self) -> BValue:
        return estimate_b(self._hypocentres.magnitude, self.cutoff)

    @cached_property
    def b_positive(self) -> BPositive:
        return estimate_b_positive(self._hypocentres.magnitude, self.cutoff)

    def measured(self) -> Floats:
        magnitude = known(self._hypocentres.magnitude)
        if len(magnitude) == 0:
            raise NoEstimateError("no selected earthquake has a known magnitude")
        return magnitude

    def rate_per_day(self) -> float:
        if self._period.covered_days == 0:
            raise NoEstimateError("the period has no time that a bulletin covers")
        covered = within(self._hypocentres.time_s, self._period.covered)
        return int(covered.sum()) / self._period.covered_days

    def omori(self, mainshock: datetime | None) -> Json:
        sequence = select_aftershocks(self._hypocentres, self._period, self.cutoff, mainshock)
        fit = sequence.fit()
        self.notes += sequence.caveats
        return asdict(fit) | {
            "mainshock_time": _time(sequence.mainshock_s),
            "mainshock_magnitude": sequence.mainshock_magnitude,
        }

    def fractal(self, max_distance_km: float) -> Json:
        fit = estimate_dimension(self._hypocentres, max_distance_km)
        return {
            key: getattr(fit, key) for key in ("dimension", "max_distance_km", "count", "pairs")
        }


def _time(time_s: float) -> str:
    return instant(round(time_s, 3)).isoformat(timespec="milliseconds")


def _window(window: variation.EventWindow) -> Json:
    return {"start": _time(window.start_s), "end": _time(window.end_s), "count": window.count}


def _completeness(found: Completeness) -> Json:
    return {"magnitude": found.magnitude} | asdict(found)
