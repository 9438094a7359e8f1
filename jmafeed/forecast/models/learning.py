"""What a model may learn from: the past, and of it only the time that a bulletin covers."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from datetime import UTC, datetime
from typing import Self

import numpy as np
from numpy.typing import NDArray

from jmafeed.domain.coverage import covered_spans
from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.domain.spans import Span
from jmafeed.forecast.errors import TooLittleCatalog
from jmafeed.forecast.grid.bins import EDGE_TOLERANCE, OUTSIDE
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.schedule import Window
from jmafeed.seismicity.period import DAY_S

# Below these a rate says more about chance than about the region.
MIN_DAYS = 28
MIN_EARTHQUAKES = 10

HOW_TO_IMPORT = (
    "Telegrams and the intensity database list only felt earthquakes, so forecasts need JMA's "
    "hypocentre files (hYYYY.zip), its daily lists or a CSV catalog: run `jmafeed import FILE`, "
    "or see `jmafeed fetch --help`."
)


@dataclass(frozen=True, slots=True, eq=False)
class CoveredTime:
    """Sorted, disjoint, half-open spans, in the seconds of `Hypocentres.time_s`."""

    starts_s: Floats
    ends_s: Floats

    @classmethod
    def of(cls, spans: Iterable[Span]) -> Self:
        edges = np.array([(start, end) for start, end in spans if start < end]).reshape(-1, 2)
        return cls(edges[:, 0], edges[:, 1])

    @property
    def days(self) -> float:
        return float((self.ends_s - self.starts_s).sum()) / DAY_S

    def holds(self, time_s: Floats) -> NDArray[np.bool_]:
        begun = np.searchsorted(self.starts_s, time_s, side="right")
        return np.greater(begun, np.searchsorted(self.ends_s, time_s, side="right"))


def before(catalog: Hypocentres, time: datetime) -> Hypocentres:
    """The earthquakes and the coverage before `time`, with no trace of what came later."""
    past = catalog.where(slice(int(np.searchsorted(catalog.time_s, time.timestamp()))))
    cut = (
        replace(each, spans=tuple((a, min(b, time)) for a, b in each.spans if a < time))
        for each in catalog.coverage
    )
    return replace(past, coverage=tuple(each for each in cut if each.spans))


def at_least(magnitude: Floats, min_magnitude: float) -> NDArray[np.bool_]:
    """Which magnitudes are `min_magnitude` or more, once rounded to a tenth as JMA lists them."""
    return magnitude >= min_magnitude - 0.05 - EDGE_TOLERANCE


def passed_over(catalog: Hypocentres, region: ForecastRegion, min_magnitude: float) -> str:
    """Sentences on the bulletins that do not count here, each after a space. Empty if all count."""
    limits = min_magnitude, region.max_depth_km, region.box
    reasons = {each.shortfall(*limits) for each in catalog.coverage}
    said = "".join(f" One bulletin {why}." for why in sorted(filter(None, reasons)))
    return said and f"{said} If it was not cut so, read it with --covers-uncut."


def covered_time(
    catalog: Hypocentres, region: ForecastRegion, min_magnitude: float, within: Window | None = None
) -> CoveredTime:
    """When some bulletin lists every earthquake of the region from `min_magnitude` up."""
    period = (within.start.timestamp(), within.end.timestamp()) if within else (-np.inf, np.inf)
    spans = covered_spans(catalog.coverage, period, min_magnitude, region.max_depth_km, region.box)
    return CoveredTime.of(spans)


def complete_part(
    catalog: Hypocentres, region: ForecastRegion, min_magnitude: float, covered: CoveredTime
) -> NDArray[np.bool_]:
    """Which earthquakes lie in the region and in covered time, from `min_magnitude` up."""
    chosen = at_least(catalog.magnitude, min_magnitude)
    # Most of a catalog is smaller, and need not be located.
    large = catalog.where(chosen)
    chosen[chosen.copy()] = covered.holds(large.time_s) & (region.locate(large) != OUTSIDE)
    return chosen


def enough_covered_time(
    past: Hypocentres, region: ForecastRegion, min_magnitude: float, within: Window
) -> CoveredTime:
    """`covered_time`, if it is long enough to learn from. Raises TooLittleCatalog."""
    covered = covered_time(past, region, min_magnitude, within)
    if covered.days < MIN_DAYS:
        raise TooLittleCatalog(
            f"too little catalog: bulletins cover {covered.days:.0f} days from "
            f"{within.start:%Y-%m-%d} to {_end(within)} for {_wanted(region, min_magnitude)}, and "
            f"at least {MIN_DAYS} are needed.{passed_over(past, region, min_magnitude)} "
            f"{HOW_TO_IMPORT}"
        )
    return covered


def learning_set(
    past: Hypocentres, region: ForecastRegion, min_magnitude: float, within: Window
) -> tuple[Hypocentres, CoveredTime]:
    """The region's earthquakes in covered time, and that time. Raises TooLittleCatalog."""
    covered = enough_covered_time(past, region, min_magnitude, within)
    chosen = past.where(complete_part(past, region, min_magnitude, covered))
    if len(chosen) < MIN_EARTHQUAKES:
        raise TooLittleCatalog(
            f"too little catalog: the {covered.days:.0f} covered days before {_end(within)} hold "
            f"{len(chosen)} earthquakes of {_wanted(region, min_magnitude)}, and at least "
            f"{MIN_EARTHQUAKES} are needed. {HOW_TO_IMPORT}"
        )
    return chosen, covered


def _wanted(region: ForecastRegion, min_magnitude: float) -> str:
    return f"M{min_magnitude:g} and above, to {region.max_depth_km:g} km deep, in {region.label}"


def _end(window: Window) -> str:
    return f"{window.end.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
