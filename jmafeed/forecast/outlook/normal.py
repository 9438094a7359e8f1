"""An area's normal rate of earthquakes: that of the covered time, less its great sequences."""

from dataclasses import dataclass, replace
from typing import NamedTuple, Self

import numpy as np

from jmafeed.domain.coverage import Box, Coverage, covered_spans
from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.forecast.models.learning import MIN_DAYS, MIN_EARTHQUAKES, CoveredTime, at_least
from jmafeed.forecast.models.ri import B_VALUE, MIN_MAGNITUDE
from jmafeed.forecast.outlook.area import OutlookArea
from jmafeed.seismicity.magnitudes import first_bin
from jmafeed.seismicity.period import DAY_S

# A week counts for at most one earthquake more than this quantile of the weeks.
BLOCK_DAYS = 7
USUAL_QUANTILE = 0.95
# The rate that smaller earthquakes suggest counts as much as this many larger ones.
PRIOR_EARTHQUAKES = 3.0
# A bulletin that has next to nothing this near to an area is of another part of the world.
NEARBY_KM = 300.0
# Networks improve, so older years list too few.
MAX_DAYS = 30 * 365


def share_above(magnitude: Floats | float, reference: float) -> Floats:
    """Gutenberg-Richter: the earthquakes from `magnitude` up, for each one from `reference` up."""
    return np.asarray(10 ** (-B_VALUE * (magnitude - reference)))


@dataclass(frozen=True, slots=True)
class AreaCoverage:
    """The bulletins that reach the middle of an area."""

    bulletins: tuple[Coverage, ...]

    @classmethod
    def of(cls, catalog: Hypocentres, area: OutlookArea) -> Self:
        south, north, west, east = area.box
        y, x = (south + north) / 2, (west + east) / 2
        middle, top_km = Box(y, y, x, x), area.selection.mindepth
        return cls(tuple(c for c in catalog.coverage if not c.shortfall(np.inf, top_km, middle)))

    @property
    def cut_offs(self) -> list[float]:
        """The magnitudes from which they are complete, in rising order."""
        limits = (max(each.min_magnitude or 0, MIN_MAGNITUDE) for each in self.bulletins)
        return sorted(set(map(first_bin, limits)))

    def time(self, cut_off: float) -> CoveredTime:
        return CoveredTime.of(covered_spans(self.bulletins, min_magnitude=cut_off))

    def cut_off_at(self, time_s: Floats) -> Floats:
        """The magnitude from which each time is listed, or NaN if no bulletin covers it."""
        found = np.full(len(time_s), np.nan)
        for cut_off in reversed(self.cut_offs):
            found[self.time(cut_off).holds(time_s)] = cut_off
        return found


class NormalRate(NamedTuple):
    """Earthquakes a day from `magnitude` up, and how many were counted to learn that."""

    per_day: float
    magnitude: float
    earthquakes: float

    def above(self, magnitude: float) -> float:
        return float(self.per_day * share_above(magnitude, self.magnitude))


def normal_rate(
    past: Hypocentres, area: OutlookArea, coverage: AreaCoverage, magnitude: float
) -> NormalRate | None:
    """Counted at `magnitude`, or at the lowest cut-off above. None if the bulletins are too few."""
    cut_off = _cut_off(coverage)
    nearby = past.where(area.is_near(past.latitude, past.longitude, NEARBY_KM))
    if cut_off is None or len(nearby) < MIN_EARTHQUAKES:
        return None
    covered = coverage.time(cut_off)
    since_s = covered.ends_s[-1] - MAX_DAYS * DAY_S
    covered = replace(
        covered, starts_s=covered.starts_s.clip(since_s), ends_s=covered.ends_s.clip(since_s)
    )
    listed = nearby.where(covered.holds(nearby.time_s) & area.holds(nearby))
    magnitude = max(magnitude, cut_off)
    small, large = (
        _usual_count(listed.time_s[at_least(listed.magnitude, each)], covered)
        for each in (cut_off, magnitude)
    )
    # Half an earthquake keeps the rate of an area that has had none above zero.
    suggested = (small + 0.5) * float(share_above(magnitude, cut_off))
    count = (large + PRIOR_EARTHQUAKES) / (1 + PRIOR_EARTHQUAKES / suggested)
    return NormalRate(count / covered.days, magnitude, min(small + 1, large + PRIOR_EARTHQUAKES))


def _cut_off(coverage: AreaCoverage) -> float | None:
    """The lowest that has a tenth of the covered time, and enough days."""
    days = {cut_off: coverage.time(cut_off).days for cut_off in coverage.cut_offs}
    least = max(MIN_DAYS, max(days.values(), default=0) / 10)
    return next((cut_off for cut_off in days if days[cut_off] >= least), None)


def _usual_count(time_s: Floats, covered: CoveredTime) -> float:
    """The number of these earthquakes, with each week's held to what is usual."""
    span = covered.starts_s.searchsorted(time_s, side="right") - 1
    until_end_s = np.cumsum(covered.ends_s - covered.starts_s)
    day = (until_end_s[span] - (covered.ends_s[span] - time_s)).clip(0) / DAY_S
    weeks = np.bincount((day // BLOCK_DAYS).astype(int), minlength=int(covered.days // BLOCK_DAYS))
    # In a short catalog the quantile may itself be a week of the sequence.
    usual = min(float(np.quantile(weeks, USUAL_QUANTILE)), 3 * float(np.median(weeks)) + 3)
    return float(np.minimum(weeks, usual + 1).sum())
