"""The magnitude above which a catalog misses no earthquake."""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.seismicity.b_value import MIN_EVENTS, BValue, estimate_b
from jmafeed.seismicity.errors import NoEstimateError, require
from jmafeed.seismicity.magnitudes import histogram, known
from jmafeed.seismicity.period import Period

# Detection fades gradually, so the fullest bin is still incomplete (Woessner and Wiemer 2005).
CURVATURE_CORRECTION = 0.2
# Half a unit of magnitude, as in the same paper.
STABLE_BINS = 5


@dataclass(frozen=True, slots=True)
class Completeness:
    """Both estimates. `b_stability` is None when b never settles."""

    maximum_curvature: float
    b_stability: float | None

    @property
    def magnitude(self) -> float:
        """The more cautious of the two, since a cut-off that is too low biases b."""
        corrected = round(self.maximum_curvature + CURVATURE_CORRECTION, 1)
        return corrected if self.b_stability is None else max(corrected, self.b_stability)


def estimate_completeness(magnitude: Floats) -> Completeness:
    peak = maximum_curvature(magnitude)
    try:
        return Completeness(peak, b_stability(magnitude))
    except NoEstimateError:
        return Completeness(peak, None)


def completeness_of(magnitude: Floats, period: Period) -> float:
    """The estimators see one mixed sample, and cannot tell that a part of it was cut."""
    return max(estimate_completeness(magnitude).magnitude, period.least_magnitude)


def choose_cutoff(magnitude: Floats, period: Period, given: float | None) -> float:
    """The cut-off that the user gave, or else the estimated completeness."""
    if given is not None:
        return given
    try:
        return completeness_of(magnitude, period)
    except NoEstimateError as error:
        raise NoEstimateError(error.reason, "--minmagnitude sets a cut-off without one") from None


def maximum_curvature(magnitude: Floats) -> float:
    """The fullest bin, where the cumulative curve bends most (Wiemer and Wyss 2000).

    >>> maximum_curvature(np.repeat([0.9, 1.0, 1.1, 1.2], [10, 40, 30, 20]))
    1.0
    """
    bins, counts = histogram(magnitude)
    require(int(counts.sum()), MIN_EVENTS, "known magnitudes", "a completeness magnitude")
    return float(bins[counts.argmax()])


def b_stability(magnitude: Floats) -> float:
    """The lowest cut-off whose b is within one standard error of the mean b of the next half unit.

    The method is Cao and Gao's (2002), with the criterion of Woessner and Wiemer (2005).

    >>> expected = np.round(10_000 * 10 ** (-np.arange(40) / 10)).astype(int)
    >>> expected[:3] //= 2
    >>> b_stability(np.repeat(1 + np.arange(40) / 10, expected))
    1.3
    """
    remaining = np.sort(known(magnitude))
    bins, _ = histogram(remaining)
    fullest = maximum_curvature(remaining)
    fits: list[BValue] = []
    with suppress(NoEstimateError):
        for cutoff in bins[bins >= fullest]:
            remaining = remaining[np.searchsorted(remaining, cutoff - 0.05) :]
            fits.append(estimate_b(remaining, float(cutoff)))
            if len(fits) >= STABLE_BINS:
                first = fits[-STABLE_BINS]
                mean = sum(fit.b for fit in fits[-STABLE_BINS:]) / STABLE_BINS
                if abs(mean - first.b) <= first.error:
                    return first.cutoff
    raise NoEstimateError("b does not settle before the earthquakes above the cut-off run out")
