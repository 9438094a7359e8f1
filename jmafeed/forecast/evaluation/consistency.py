"""CSEP's consistency tests of one forecast (Zechar, Gerstenberger and Rhoades 2010, BSSA 100)."""

import math
from dataclasses import replace

import numpy as np
from scipy.special import betainc, pdtr, pdtrc

from jmafeed.domain.hypocentres import Floats
from jmafeed.forecast.evaluation.dispersion import MIN_WINDOWS, Dispersion
from jmafeed.forecast.evaluation.observed import Observed
from jmafeed.forecast.evaluation.result import NO_EARTHQUAKES, SIGNIFICANCE, CsepResult
from jmafeed.forecast.evaluation.simulation import log_likelihood, simulate
from jmafeed.forecast.grid.bins import Indexes
from jmafeed.forecast.grid.gridded import Dense, GriddedForecast, Rates

SIMULATIONS = 1000
SEED = 0

ZERO_RATE = "an earthquake fell where the rate is zero, so the log-likelihood is minus infinity"

# Equally likely catalogs are common (all of them, under a uniform forecast) and must count as
# ties, although a stored forecast keeps only six digits of each rate.
TIE_TOLERANCE = 1e-6


def n_test(
    forecast: GriddedForecast, observed: Observed, simulations: int = SIMULATIONS, seed: int = SEED
) -> CsepResult:
    """Number: `delta1` is the chance of this many or more, `delta2` of this many or fewer."""
    count, expected = len(observed), forecast.expected
    delta1 = float(pdtrc(count - 1, expected)) if count else 1.0
    delta2 = float(pdtr(count, expected))
    counts = np.random.default_rng(seed).poisson(expected, simulations).astype(np.float64)
    figures: dict[str, float | None] = {"delta1": delta1, "delta2": delta2}
    return CsepResult(min(delta1, delta2) >= SIGNIFICANCE, figures, None, count, counts)


def nb_test(
    forecast: GriddedForecast,
    observed: Observed,
    dispersion: Dispersion,
    simulations: int = SIMULATIONS,
    seed: int = SEED,
) -> CsepResult:
    """Number, under a negative binomial law, since earthquakes cluster.

    The `variance` is the expected number times the past's index of dispersion.
    """
    count, expected, ratio = len(observed), forecast.expected, dispersion.ratio
    if ratio is None:
        note = (
            f"its variance needs {MIN_WINDOWS} covered windows of this length before the round, "
            f"and an earthquake in them; there are {dispersion.windows}"
        )
        return CsepResult(None, dict.fromkeys(("delta1", "delta2", "variance")), note)
    if ratio <= 1 or not expected:
        poisson = n_test(forecast, observed, simulations, seed)
        note = "past counts varied no more than a Poisson law, so this is the N test"
        return replace(poisson, figures=poisson.figures | {"variance": expected}, note=note)
    size, chance = expected / (ratio - 1), 1 / ratio
    delta1 = float(betainc(count, size, 1 - chance)) if count else 1.0
    delta2 = float(betainc(size, count + 1, chance))
    counts = np.random.default_rng(seed).negative_binomial(size, chance, simulations)
    return CsepResult(
        min(delta1, delta2) >= SIGNIFICANCE,
        {"delta1": delta1, "delta2": delta2, "variance": expected * ratio},
        None,
        count,
        counts.astype(np.float64),
    )


def l_test(
    forecast: GriddedForecast, observed: Observed, simulations: int = SIMULATIONS, seed: int = SEED
) -> CsepResult:
    """Likelihood: number, place and magnitude together."""
    random = np.random.default_rng(seed)
    sizes = random.poisson(forecast.expected, simulations)
    score = log_likelihood(forecast.rates, observed.cell, observed.magnitude_bin)
    return _rank(score, simulate(forecast.rates, sizes, random))


def cl_test(
    forecast: GriddedForecast, observed: Observed, simulations: int = SIMULATIONS, seed: int = SEED
) -> CsepResult:
    """Conditional likelihood: as L, given the observed number."""
    return _given_number(forecast.rates, observed.cell, observed.magnitude_bin, simulations, seed)


def m_test(
    forecast: GriddedForecast, observed: Observed, simulations: int = SIMULATIONS, seed: int = SEED
) -> CsepResult:
    """Magnitude: the rates summed over space, and scaled to the observed number."""
    return _marginal(forecast.rates.by_magnitude(), observed.magnitude_bin, simulations, seed)


def s_test(
    forecast: GriddedForecast, observed: Observed, simulations: int = SIMULATIONS, seed: int = SEED
) -> CsepResult:
    """Space: the rates summed over magnitude, and scaled to the observed number."""
    return _marginal(forecast.rates.by_cell(), observed.cell, simulations, seed)


# The tests that take the forecast as a Poisson process, as CSEP-Japan does.
POISSON_TESTS = {"N": n_test, "L": l_test, "CL": cl_test, "M": m_test, "S": s_test}
CONSISTENCY_TESTS = (*POISSON_TESTS, "NB")


def _marginal(rate: Floats, index: Indexes, simulations: int, seed: int) -> CsepResult:
    scaled = rate / (rate.sum() or 1.0) * len(index)
    return _given_number(Dense(scaled[:, None]), index, np.zeros_like(index), simulations, seed)


def _given_number(
    rates: Rates, cell: Indexes, magnitude_bin: Indexes, simulations: int, seed: int
) -> CsepResult:
    if not len(cell):
        return CsepResult(None, {"quantile": None, "log_likelihood": None}, NO_EARTHQUAKES)
    score = log_likelihood(rates, cell, magnitude_bin)
    if not rates.total():
        return _rank(score, None)
    sizes = np.full(simulations, len(cell))
    return _rank(score, simulate(rates, sizes, np.random.default_rng(seed)))


def _rank(score: float, simulated: Floats | None) -> CsepResult:
    if simulated is None or score == -math.inf:
        return CsepResult(
            False, {"quantile": 0.0, "log_likelihood": score}, ZERO_RATE, score, simulated
        )
    quantile = float(np.mean(simulated <= score + TIE_TOLERANCE * max(1.0, abs(score))))
    figures: dict[str, float | None] = {"quantile": quantile, "log_likelihood": score}
    return CsepResult(quantile >= SIGNIFICANCE, figures, None, score, simulated)
