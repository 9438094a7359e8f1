"""What a model may learn from: the past, and of it only the time that a bulletin covers."""

from dataclasses import dataclass, replace
from datetime import UTC, datetime

import numpy as np
from numpy.typing import NDArray

from jmafeed.domain.coverage import Box, Coverage
from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.forecast.errors import TooLittleCatalog
from jmafeed.forecast.grid.bins import EDGE_TOLERANCE, OUTSIDE
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.schedule import Window

DAY_S = 86_400.0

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


def shortfall(coverage: Coverage, region: ForecastRegion, min_magnitude: float) -> str | None:
    """Why a bulletin is not complete for this region and magnitude, or None if it is."""
    if (coverage.min_magnitude or 0) > min_magnitude + EDGE_TOLERANCE:
        return f"lists only M{coverage.min_magnitude:g} and above"
    if coverage.max_depth_km is not None and coverage.max_depth_km < region.max_depth_km:
        return f"reaches only {coverage.max_depth_km:g} km deep"
    if coverage.area is not None and not _encloses(coverage.area, region.box):
        south, north, west, east = coverage.area
        return f"spans only {south:g}° to {north:g}°N, {west:g}° to {east:g}°E"
    return None


def passed_over(catalog: Hypocentres, region: ForecastRegion, min_magnitude: float) -> str:
    """Sentences on the bulletins that do not count here, each after a space. Empty if all count."""
    reasons = {shortfall(each, region, min_magnitude) for each in catalog.coverage}
    said = "".join(f" One bulletin {why}." for why in sorted(filter(None, reasons)))
    return said and f"{said} If it was not cut so, read it with --covers-uncut."


def covered_time(
    catalog: Hypocentres, region: ForecastRegion, min_magnitude: float, within: Window | None = None
) -> CoveredTime:
    """When some bulletin lists every earthquake of the region from `min_magnitude` up."""
    spans = sorted(
        span
        for each in catalog.coverage
        if shortfall(each, region, min_magnitude) is None
        for span in each.spans
    )
    starts: list[float] = []
    ends: list[float] = []
    for start, end in spans:
        if within is not None:
            start, end = max(start, within.start), min(end, within.end)
        if start >= end:
            continue
        if ends and start.timestamp() <= ends[-1]:
            ends[-1] = max(ends[-1], end.timestamp())
        else:
            starts.append(start.timestamp())
            ends.append(end.timestamp())
    return CoveredTime(np.array(starts), np.array(ends))


def learning_set(
    past: Hypocentres, region: ForecastRegion, min_magnitude: float, within: Window
) -> tuple[Hypocentres, CoveredTime]:
    """The region's earthquakes in covered time, and that time. Raises TooLittleCatalog."""
    covered = covered_time(past, region, min_magnitude, within)
    wanted = f"M{min_magnitude:g} and above, to {region.max_depth_km:g} km deep, in {region.label}"
    until = f"{within.end.astimezone(UTC):%Y-%m-%d %H:%M} UTC"
    if covered.days < MIN_DAYS:
        raise TooLittleCatalog(
            f"too little catalog: bulletins cover {covered.days:.0f} days from "
            f"{within.start:%Y-%m-%d} to {until} for {wanted}, and at least {MIN_DAYS} are "
            f"needed.{passed_over(past, region, min_magnitude)} {HOW_TO_IMPORT}"
        )
    large = past.where(at_least(past.magnitude, min_magnitude))
    chosen = large.where(covered.holds(large.time_s) & (region.locate(large) != OUTSIDE))
    if len(chosen) < MIN_EARTHQUAKES:
        raise TooLittleCatalog(
            f"too little catalog: the {covered.days:.0f} covered days before {until} hold "
            f"{len(chosen)} earthquakes of {wanted}, and at least {MIN_EARTHQUAKES} are needed. "
            f"{HOW_TO_IMPORT}"
        )
    return chosen, covered


def _encloses(outer: Box, inner: Box) -> bool:
    return (
        outer.min_latitude <= inner.min_latitude
        and outer.max_latitude >= inner.max_latitude
        and outer.min_longitude <= inner.min_longitude
        and outer.max_longitude >= inner.max_longitude
    )
