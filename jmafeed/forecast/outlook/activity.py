"""What is going on in an area: the earthquakes whose sequences reach it, and their productivity.

Each earthquake has the aftershocks of an average one, times a factor that the area's earthquakes
share. Sequences differ tenfold, so the factor is learned by Bayes' rule from those seen so far, as
in the method of Reasenberg and Jones (1989). Nothing else is fitted, so this takes milliseconds.
"""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Self

import numpy as np
from scipy.ndimage import gaussian_filter1d
from scipy.special import softmax

from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.domain.vocabulary import KM_PER_DEGREE
from jmafeed.forecast.models.etas.plane import MAX_MAGNITUDE
from jmafeed.forecast.models.etas.quakes import complete_above, rupture_length_km
from jmafeed.forecast.models.learning import at_least, before
from jmafeed.forecast.outlook.area import OutlookArea
from jmafeed.forecast.outlook.constants import CHOSEN, REFERENCE_MAGNITUDE, OutlookConstants
from jmafeed.forecast.outlook.normal import AreaCoverage, NormalRate, normal_rate, share_above
from jmafeed.seismicity.period import DAY_S

# Older and smaller earthquakes are part of the normal rate.
RECENT_DAYS = 365.0
MIN_PARENT_MAGNITUDE = 3.0
# How many points stand for a kernel: more for the few large earthquakes, which matter most.
LARGE_MAGNITUDE = 5.5
POINTS_OF_SMALL, POINTS_OF_LARGE = 16, 1024
GOLDEN_RATIO = (1 + 5**0.5) / 2
UNKNOWN_DEPTH_KM = 10.0
DEPTH_SCATTER_KM = 10.0
# Below this depth productivity falls no further.
SLAB_DEPTH_KM = 150.0
# The values of ln(productivity) that are weighed.
LOG_STEP = 0.05
LOG_FACTORS = np.arange(-6, 6, LOG_STEP)
# Japan has a felt earthquake every few hours. After a longer silence, no telegrams are arriving.
MAX_SILENCE_DAYS = 0.5
# Evidence is gathered in steps of time that widen away from now and from the largest earthquakes.
STEP_DAYS = np.geomspace(3 / 1440, RECENT_DAYS, 24)
STEPPED_EARTHQUAKES = 3


@dataclass(frozen=True)
class Activity:
    """An area at one moment. `shares` has the part of each parent's aftershocks that fall in it.

    Since the last bulletin, telegrams have come until `heard_until_s`, and `least_felt` is the
    smallest magnitude that they report in the area.
    """

    now_s: float
    parents: Hypocentres
    shares: Floats
    recent: Hypocentres
    coverage: AreaCoverage
    heard_until_s: float
    least_felt: float
    normal: NormalRate | None
    constants: OutlookConstants = CHOSEN

    @classmethod
    def of(
        cls,
        catalog: Hypocentres,
        area: OutlookArea,
        now: datetime,
        min_magnitude: float = REFERENCE_MAGNITUDE,
    ) -> Self:
        """From what `catalog` holds from before `now`, for outlooks from `min_magnitude` up."""
        past, now_s = before(catalog, now), now.timestamp()
        coverage = AreaCoverage.of(past, area)
        year = past.where(slice(int(past.time_s.searchsorted(now_s - RECENT_DAYS * DAY_S)), None))
        felt = year.where(np.isnan(coverage.cut_off_at(year.time_s)))
        year = year.where(at_least(year.magnitude, MIN_PARENT_MAGNITUDE))
        reach_km = 50 + 5 * rupture_length_km(year.magnitude.clip(max=MAX_MAGNITUDE))
        near = year.where(area.is_near(year.latitude, year.longitude, reach_km))
        shares = _shares_within(area, near)
        return cls(
            now_s,
            near.where(shares > 0),
            shares[shares > 0],
            near.where(area.holds(near)),
            coverage,
            felt.time_s.max(initial=-np.inf) + MAX_SILENCE_DAYS * DAY_S,
            np.nanmin(felt.magnitude[area.holds(felt)], initial=MAX_MAGNITUDE),
            normal_rate(past, area, coverage, min(min_magnitude, REFERENCE_MAGNITUDE)),
        )

    def aftershocks(self, days: float) -> float:
        """The direct aftershocks from the reference magnitude up, were productivity average."""
        return float(self._offspring(np.array([0, days])).sum())

    @cached_property
    def productivity(self) -> Floats:
        """The chance of each of `LOG_FACTORS` in the time to come."""
        constants = self.constants
        seen, triggered, steady = self._evidence()
        due = np.exp(LOG_FACTORS) * triggered + steady + 1e-12
        likelihood = (seen * np.log(due) - due) / (1 + seen / constants.most_evidence)
        so_far = softmax(likelihood - (LOG_FACTORS / constants.prior_deviation) ** 2 / 2)
        return np.asarray(gaussian_filter1d(so_far, constants.drift_deviation / LOG_STEP))

    @property
    def typical_factor(self) -> float:
        """The geometric mean of the factor of productivity."""
        return float(np.exp(self.productivity @ LOG_FACTORS))

    @cached_property
    def _ages_days(self) -> Floats:
        return (self.now_s - self.parents.time_s) / DAY_S

    def _offspring(self, edges_days: Floats) -> Floats:
        """Each parent's, in columns, between each of these times from now and the next, in rows."""
        triggering, parents = self.constants.triggering, self.parents
        depth_km = np.nan_to_num(parents.depth_km, nan=UNKNOWN_DEPTH_KM).clip(0, SLAB_DEPTH_KM)
        each = self.shares * triggering.productivity(_excess(parents))
        each *= np.exp(-depth_km / self.constants.depth_scale_km)
        decay = triggering.decay_until((edges_days[:, None] + self._ages_days).clip(0))
        return np.asarray(np.diff(decay, axis=0) * each)

    def _evidence(self) -> tuple[float, float, float]:
        """The earthquakes seen, and those due from average sequences and from the normal rate.

        Each step of time counts only the magnitudes that were being recorded in it.
        """
        if not len(self.parents):
            return 0, 0, 0
        constants, ages = self.constants, self._ages_days
        (to_come,) = self._offspring(np.array([0, 7]))
        leading = np.argsort(-to_come, kind="stable")[:STEPPED_EARTHQUAKES]
        covered = self.coverage.time(np.inf)
        changes_s = np.concatenate([covered.starts_s, covered.ends_s, [self.heard_until_s]])
        steps = [-STEP_DAYS, *(np.append(0, STEP_DAYS[:16]) - ages[row] for row in leading)]
        edges = np.concatenate([*steps, (changes_s - self.now_s) / DAY_S])
        # The last minutes are left out: their telegrams have not come yet.
        edges = np.unique(edges.clip(-RECENT_DAYS, -STEP_DAYS[0]))
        middles = (edges[:-1] + edges[1:]) / 2

        middles_s = self.now_s + middles * DAY_S
        cut_off = self.coverage.cut_off_at(middles_s)
        felt_only = np.isnan(cut_off)
        # Far offshore only large earthquakes are felt, so the lack of smaller ones says nothing.
        least = np.where(felt_only, self.least_felt, cut_off)
        least = np.maximum(least.clip(constants.evidence_magnitude), self._hidden_below(middles))
        least = least.round(1)

        age = np.exp(np.average(np.log(ages + STEP_DAYS[0]), weights=to_come))
        weight = np.exp(middles / (constants.memory * age))
        weight *= ~felt_only | (middles_s < self.heard_until_s)
        due = weight * share_above(least, REFERENCE_MAGNITUDE)
        due[felt_only] *= constants.felt_share

        recent_days = (self.recent.time_s - self.now_s) / DAY_S
        step = (edges.searchsorted(recent_days) - 1).clip(0, len(middles) - 1)
        counts = (recent_days <= edges[-1]) & at_least(self.recent.magnitude - least[step], 0)
        per_day = self.normal.above(REFERENCE_MAGNITUDE) if self.normal else 0
        return (
            float(weight[step] @ counts),
            float(due @ self._offspring(edges).sum(axis=1)),
            float(due @ np.diff(edges)) * per_day,
        )

    def _hidden_below(self, times_days: Floats) -> Floats:
        """The magnitude below which earthquakes are lost in the coda of a large one."""
        large = at_least(self.parents.magnitude, LARGE_MAGNITUDE)
        lags = times_days[:, None] + self._ages_days[large]
        hidden = complete_above(self.parents.magnitude[large], np.where(lags > 0, lags, np.inf))
        return np.asarray(hidden.max(axis=1, initial=0))


def _excess(parents: Hypocentres) -> Floats:
    return np.minimum(parents.magnitude, MAX_MAGNITUDE) - REFERENCE_MAGNITUDE


def _shares_within(area: OutlookArea, parents: Hypocentres) -> Floats:
    """The share of each kernel that lies in the area, from points on a spiral around its centre."""
    triggering, shares = CHOSEN.triggering, np.zeros(len(parents))
    is_large = at_least(parents.magnitude, LARGE_MAGNITUDE)
    for rows, count in ((~is_large, POINTS_OF_SMALL), (is_large, POINTS_OF_LARGE)):
        some, point = parents.where(rows), np.arange(count)[:, None]
        beyond, angle = (point + 0.5) / count, 2 * np.pi * GOLDEN_RATIO * point
        away = triggering.radius_km(_excess(some), beyond) / KM_PER_DEGREE
        latitude = some.latitude + away * np.sin(angle)
        longitude = some.longitude + away * np.cos(angle) / np.cos(np.radians(some.latitude))
        depth_km = np.nan_to_num(some.depth_km, nan=UNKNOWN_DEPTH_KM)
        depth_km = np.abs(depth_km + DEPTH_SCATTER_KM * np.sin(point))
        inside = area.contains(latitude.ravel(), longitude.ravel(), depth_km.ravel())
        shares[rows] = inside.reshape(latitude.shape).mean(axis=0)
    return shares
