"""CSEP's comparison of two forecasts (Rhoades and others 2011, Acta Geophysica 59).

A forecast is rejected here only when it is significantly worse than the other one.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.special import ndtr, stdtrit

from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.evaluation.observed import observe
from jmafeed.forecast.evaluation.result import NO_EARTHQUAKES, SIGNIFICANCE, CsepResult
from jmafeed.forecast.grid.gridded import GriddedForecast

# Gains this close are equal, and differ only because a forecast file rounds its rates.
SAME_GAIN = 1e-7


class Comparison(NamedTuple):
    """Two forecasts of one round, reduced to what their gain depends on."""

    log_ratios: Floats
    # How many more earthquakes the forecast expects than the other.
    excess: float


def compare(
    forecast: GriddedForecast, against: GriddedForecast, catalog: Hypocentres
) -> Comparison:
    """Set a forecast beside another of the same round, at the earthquakes of `catalog`."""
    return Comparison(log_ratios(forecast, against, catalog), forecast.expected - against.expected)


def log_ratios(forecast: GriddedForecast, against: GriddedForecast, catalog: Hypocentres) -> Floats:
    """ln(rate / other rate) at each of the round's earthquakes. Not finite where a rate is zero."""
    if differs := difference(forecast, against):
        raise ForecastError(
            f"{forecast.model!r} cannot be compared with {against.model!r}: {differs}"
        )
    # Each is asked for itself, since two files may list the same cells in different orders.
    here = observe(catalog, forecast.round)
    there = observe(here.earthquakes, against.round)
    with np.errstate(divide="ignore", invalid="ignore"):
        return np.log(forecast.rates.at(here.cell, here.magnitude_bin)) - np.log(
            against.rates.at(there.cell, there.magnitude_bin)
        )


def gains(ratios: Floats, excess: float) -> Floats:
    """Each earthquake's information gain in a `Comparison`; their mean is (LL - other LL) / n."""
    return ratios - excess / max(len(ratios), 1)


def t_test(gains: Floats) -> CsepResult:
    """The information gain per earthquake, with its 95% interval from Student's t."""
    count = len(gains)
    with np.errstate(invalid="ignore"):
        gain = float(gains.mean()) if count else None
    figures = {"information_gain": gain, "lower": None, "upper": None, "t": None}
    if gain is None:
        return CsepResult(None, figures, NO_EARTHQUAKES)
    if not math.isfinite(gain):
        return _with_zero_rate(gain, figures)
    if count == 1:
        return CsepResult(None, figures, "one earthquake gives a gain but no interval", gain)
    spread = float(gains.std(ddof=1))
    error = spread / math.sqrt(count) if spread > SAME_GAIN else 0.0
    margin = float(stdtrit(count - 1, 1 - SIGNIFICANCE)) * error
    figures |= {
        "lower": gain - margin,
        "upper": gain + margin,
        "t": gain / error if error else None,
    }
    note = None if error else "every earthquake has the same gain, so t is undefined"
    return CsepResult(gain + margin >= -SAME_GAIN, figures, note, gain)


def w_test(gains: Floats) -> CsepResult:
    """Wilcoxon's signed-rank test of whether the median gain is zero, in its normal form.

    `z` is positive when the forecast is the better one, and `p_value` is two-sided.
    """
    figures: dict[str, float | None] = {"z": None, "p_value": None}
    if not len(gains):
        return CsepResult(None, figures, NO_EARTHQUAKES)
    if not np.isfinite(gains).all():
        with np.errstate(invalid="ignore"):
            return _with_zero_rate(float(gains.mean()), figures)
    gains = _with_exact_ties(gains[abs(gains) > SAME_GAIN])
    if not (count := len(gains)):
        return CsepResult(None, figures, "the two forecasts agree at every earthquake")
    # Loaded here because it takes half a second, and most evaluations compare nothing.
    from scipy.stats import wilcoxon

    # Asked for one tail, SciPy keeps the sign of z.
    tested = wilcoxon(gains, alternative="less", method="asymptotic")  # type: ignore[call-overload]
    z = float(tested.zstatistic)
    note = "with fewer than 10 earthquakes the p-value is rough" if count < 10 else None
    figures = {"z": z, "p_value": 2 * float(ndtr(-abs(z)))}
    return CsepResult(bool(ndtr(z) >= SIGNIFICANCE), figures, note, z)


def _with_exact_ties(gains: Floats) -> Floats:
    """Each gain takes the least of the sizes that count as equal to its own, and keeps its sign."""
    sizes = np.sort(abs(gains))
    least = sizes[np.diff(sizes, prepend=-np.inf) > SAME_GAIN]
    return np.copysign(least[least.searchsorted(abs(gains), side="right") - 1], gains)


def _with_zero_rate(gain: float, figures: dict[str, float | None]) -> CsepResult:
    if math.isnan(gain):
        note = "each forecast has a zero rate at some earthquake, so the gain is undefined"
        return CsepResult(None, dict.fromkeys(figures), note)
    whose, sign = ("the other", "plus") if gain > 0 else ("this", "minus")
    note = f"{whose} forecast has a zero rate at an earthquake, so the gain is {sign} infinity"
    return CsepResult(gain > 0, figures, note, gain)


def difference(forecast: GriddedForecast, against: GriddedForecast) -> str | None:
    """Why the two cannot be compared, or None if they can."""
    if forecast.window != against.window:
        return f"one is for {forecast.window} and the other for {against.window}"
    if forecast.magnitudes != against.magnitudes:
        return f"one has {forecast.magnitudes} and the other {against.magnitudes}"
    if forecast.region is not against.region and not forecast.region.has_cells_of(against.region):
        return (
            f"their cells differ ({len(forecast.region):,} and {len(against.region):,}); "
            "make both with the same --region, --nodes and resolution"
        )
    return None
