"""Picking a mainshock and its aftershocks out of a selection."""

from dataclasses import dataclass
from datetime import datetime

import numpy as np

from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.seismicity.b_value import lacks_small
from jmafeed.seismicity.caveats import MISSED_AFTERSHOCKS, SCATTERED_AFTERSHOCKS, Caveat
from jmafeed.seismicity.errors import NoEstimateError, require
from jmafeed.seismicity.magnitudes import known, reaches
from jmafeed.seismicity.omori import Omori, fit_omori
from jmafeed.seismicity.period import DAY_S, Period, within
from jmafeed.seismicity.positions import cartesian_km

# Telegrams and people state an origin time to the minute.
MAINSHOCK_TOLERANCE_S = 60.0
# Location errors and neighbouring faults widen the zone of a small mainshock to about this.
MIN_ZONE_KM = 30.0
# The magnitudes of so many of the first aftershocks tell whether the mainshock's coda hid others.
EARLY_EVENTS = 100


@dataclass(frozen=True, slots=True)
class Aftershocks:
    """`days` and `spans_days` count from the mainshock, whose magnitude may be unknown."""

    mainshock_s: float
    mainshock_magnitude: float | None
    days: Floats
    spans_days: Floats
    caveats: list[Caveat]

    def fit(self) -> Omori:
        try:
            return fit_omori(self.days, self.spans_days)
        except NoEstimateError as error:
            if SCATTERED_AFTERSHOCKS not in self.caveats:
                raise
            advice = "select the mainshock's own zone, with --area, --polygon or a box"
            raise NoEstimateError(error.reason, advice) from None


def select_aftershocks(
    hypocentres: Hypocentres, period: Period, cutoff: float, mainshock: datetime | None = None
) -> Aftershocks:
    """All that follows the largest earthquake, or the largest within a minute of `mainshock`.

    A mainshock need not be in the selection: one before its start leaves the first, incomplete
    hours out of the fit.
    """
    candidates = hypocentres
    if mainshock is None:
        require(len(known(hypocentres.magnitude)), 1, "known magnitudes", "a mainshock")
    else:
        offset_s = np.abs(hypocentres.time_s - mainshock.timestamp())
        candidates = hypocentres.where(offset_s <= MAINSHOCK_TOLERANCE_S)
    main = candidates.largest()
    time_s = float(main.time_s[0]) if len(main) or mainshock is None else mainshock.timestamp()
    spans = period.observed_after(time_s)
    if not spans:
        raise NoEstimateError("the period ends before any aftershock")
    after = hypocentres.where(
        (hypocentres.time_s > time_s)
        & reaches(hypocentres.magnitude, cutoff)
        & within(hypocentres.time_s, spans)
    )
    doubts = []
    if len(main) and len(after) and _scattered(main, after):
        doubts.append(SCATTERED_AFTERSHOCKS)
    if len(after) and lacks_small(after.magnitude[:EARLY_EVENTS], cutoff):
        doubts.append(MISSED_AFTERSHOCKS)
    return Aftershocks(
        mainshock_s=time_s,
        mainshock_magnitude=float(main.magnitude[0]) if len(main) else None,
        days=(after.time_s - time_s) / DAY_S,
        spans_days=(np.array(spans) - time_s) / DAY_S,
        caveats=doubts,
    )


def _scattered(main: Hypocentres, after: Hypocentres) -> bool:
    """Whether a fifth lie beyond twice the zone's length, log L = 0.5 M - 1.8 (Utsu 1961)."""
    zone_km = max(MIN_ZONE_KM, 2 * 10 ** (0.5 * main.magnitude[0] - 1.8))
    offsets = cartesian_km(after.latitude, after.longitude) - cartesian_km(
        main.latitude, main.longitude
    )
    return bool((np.linalg.norm(offsets, axis=1) > zone_km).mean() > 0.2)
