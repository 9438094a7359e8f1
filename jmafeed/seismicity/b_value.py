"""The slope of the Gutenberg-Richter law, log10 N(≥M) = a - bM."""

import math
from dataclasses import dataclass

import numpy as np

from jmafeed.domain.hypocentres import Floats
from jmafeed.seismicity.errors import NoEstimateError, require
from jmafeed.seismicity.magnitudes import BIN_WIDTH, TOLERANCE, first_bin, reaches

# The standard error is about b/√n: with fewer, it is wider than most differences of interest.
MIN_EVENTS = 50
# A smaller step between two magnitudes is within their errors (van der Elst 2021).
LEAST_DIFFERENCE = 0.2
# Two estimates of b that are closer than this say the same, however small their errors are.
_NEGLIGIBLE_GAP = 0.05


@dataclass(frozen=True, slots=True)
class BValue:
    b: float
    error: float
    a: float
    cutoff: float
    count: int


def estimate_b(magnitude: Floats, cutoff: float) -> BValue:
    """The maximum-likelihood b of the magnitudes at or above `cutoff`.

    This is the estimate of Aki (1965) and Utsu (1965) in its exact form for binned magnitudes
    (Tinti and Mulargia 1987), with the standard error of Shi and Bolt (1982).

    >>> tenths = np.random.default_rng(1).geometric(1 - 10**-0.1, 100_000) - 1
    >>> round(estimate_b(2.0 + tenths / 10, cutoff=2.0).b, 1)
    1.0
    """
    above = magnitude[reaches(magnitude, cutoff)]
    count = len(above)
    require(count, MIN_EVENTS, f"earthquakes of M ≥ {cutoff:g}", "a b-value")
    if np.ptp(above) < TOLERANCE:
        raise NoEstimateError(f"all {count} magnitudes are the same, so they have no b-value")
    width = _bin_width(above)
    cutoff = first_bin(cutoff, width)
    excess = float(above.mean()) - cutoff
    if excess <= 0:
        raise NoEstimateError(f"the magnitudes do not spread above M{cutoff:g}")
    b = b_from_mean_excess(excess, width)
    error = math.log(10) * b**2 * float(above.std()) / math.sqrt(count - 1)
    return BValue(b, error, math.log10(count) + b * cutoff, cutoff, count)


@dataclass(frozen=True, slots=True)
class BPositive:
    b: float
    error: float
    count: int  # of the differences

    def disagrees_with(self, classic: BValue) -> bool:
        """Whether the two lie over two standard errors apart, and far enough apart to matter."""
        allowed = max(2 * math.hypot(self.error, classic.error), _NEGLIGIBLE_GAP)
        return abs(self.b - classic.b) > allowed


def estimate_b_positive(magnitude: Floats, cutoff: float) -> BPositive:
    """b from the rises between successive magnitudes at or above `cutoff` (van der Elst 2021).

    `magnitude` is in time order. A network that has just detected one earthquake will detect a
    larger one, so the rises keep to the law while small aftershocks are being missed.

    >>> tenths = np.random.default_rng(1).geometric(1 - 10**-0.1, 100_000) - 1
    >>> round(estimate_b_positive(2.0 + tenths / 10, cutoff=2.0).b, 1)
    1.0
    """
    steps = np.diff(magnitude[reaches(magnitude, cutoff)])
    rises = steps[reaches(steps, LEAST_DIFFERENCE)]
    require(len(rises), MIN_EVENTS, "rises from one magnitude to the next", "b-positive")
    fit = estimate_b(rises, LEAST_DIFFERENCE)
    return BPositive(fit.b, fit.error, fit.count)


def b_from_mean_excess(excess: float, width: float = BIN_WIDTH) -> float:
    """The maximum-likelihood b of binned magnitudes whose mean is `excess` above the first bin.

    >>> round(b_from_mean_excess(0.3862), 3)
    1.0
    """
    return math.log10(1 + width / excess) / width


def lacks_small(magnitude: Floats, cutoff: float) -> bool:
    """Whether earthquakes just above the cut-off are missing, as they are after a great one.

    In an exponential law the mean excess equals the standard deviation, whatever b is.

    >>> complete = 2.0 + (np.random.default_rng(1).geometric(1 - 10**-0.1, 1000) - 1) / 10
    >>> lacks_small(complete, cutoff=2.0), lacks_small(complete, cutoff=1.5)
    (False, True)
    """
    above = magnitude[reaches(magnitude, cutoff)]
    width = _bin_width(above)
    excess = float(above.mean()) - first_bin(cutoff, width) + width / 2
    # Three standard errors, and no less than the bend that the largest magnitudes give any catalog.
    allowed = max(3 / math.sqrt(len(above)), 0.2)
    return float(above.std()) < (1 - allowed) * excess


def _bin_width(magnitude: Floats) -> float:
    """JMA states tenths, but an imported CSV may state hundredths."""
    in_tenths = np.abs(magnitude - magnitude.round(1)) < TOLERANCE
    return BIN_WIDTH if in_tenths.mean() > 0.5 else 0.01
