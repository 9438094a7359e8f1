"""All the CSEP tests of one forecast against one catalog."""

from dataclasses import dataclass
from datetime import UTC, datetime
from typing import Any

from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.domain.selection import Selection
from jmafeed.forecast.evaluation.comparison import compare, gains, t_test, w_test
from jmafeed.forecast.evaluation.consistency import POISSON_TESTS, SEED, SIMULATIONS, nb_test
from jmafeed.forecast.evaluation.dispersion import Dispersion, past_dispersion
from jmafeed.forecast.evaluation.observed import Observed, observe
from jmafeed.forecast.evaluation.result import CsepResult, finite
from jmafeed.forecast.evaluation.simulation import log_likelihood
from jmafeed.forecast.grid.bins import EDGE_TOLERANCE
from jmafeed.forecast.grid.gridded import GriddedForecast
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models.learning import before, covered_time, passed_over

NOT_BEGUN = "the window has not begun"


@dataclass(frozen=True, slots=True, eq=False)
class Evaluation:
    """`forecast` is as tested: scaled to `elapsed_share` if its round is still running.

    `covered_share` is how much of the whole window a bulletin is complete for, and
    `passed_over` says why any bulletin does not count towards it.
    """

    forecast: GriddedForecast
    against: str | None
    observed: Observed
    log_likelihood: float
    tests: dict[str, CsepResult]
    elapsed_share: float
    covered_share: float
    passed_over: str
    simulations: int
    seed: int

    @property
    def provisional(self) -> bool:
        return self.elapsed_share < 1 or self.covered_share < 1

    def as_json(self) -> dict[str, Any]:
        forecast = self.forecast
        return {
            "model": forecast.model,
            "against": self.against,
            "region": forecast.region.name,
            "approximate_region": forecast.region.approximate,
            "start": forecast.window.start.astimezone(UTC).isoformat(),
            "end": forecast.window.end.astimezone(UTC).isoformat(),
            "elapsed_share": self.elapsed_share,
            "covered_share": self.covered_share,
            "provisional": self.provisional,
            "expected": forecast.expected,
            "observed": len(self.observed),
            "log_likelihood": finite(self.log_likelihood),
            "simulations": self.simulations,
            "seed": self.seed,
            "tests": {name: result.as_json() for name, result in self.tests.items()},
        }


def evaluate(
    forecast: GriddedForecast,
    catalog: Hypocentres,
    against: GriddedForecast | None = None,
    *,
    now: datetime | None = None,
    simulations: int = SIMULATIONS,
    seed: int = SEED,
    dispersion: Dispersion | None = None,
) -> Evaluation:
    """N, L, CL, M, S and NB; with `against`, also T and W.

    If the round is still running at `now`, the earthquakes so far meet that share of the forecast.
    NB takes its variance from what `catalog` holds before the round, unless given a `dispersion`.
    """
    start, end = forecast.window
    elapsed = 1.0
    if now is not None and now < end:
        elapsed = max((now - start) / (end - start), 0.0)
        catalog, forecast = before(catalog, now), forecast.scaled(elapsed)
        against = against.scaled(elapsed) if against else None
    observed = observe(catalog, forecast.round)
    tests = {
        name: test(forecast, observed, simulations, seed) for name, test in POISSON_TESTS.items()
    }
    dispersion = dispersion or past_dispersion(catalog, forecast.round)
    tests["NB"] = nb_test(forecast, observed, dispersion, simulations, seed)
    if against is not None:
        each = gains(*compare(forecast, against, observed.earthquakes))
        tests |= {"T": t_test(each), "W": w_test(each)}
    if not elapsed:
        tests = {
            name: CsepResult(None, dict.fromkeys(t.figures), NOT_BEGUN) for name, t in tests.items()
        }
    return Evaluation(
        forecast,
        against.model if against else None,
        observed,
        log_likelihood(forecast.rates, observed.cell, observed.magnitude_bin),
        tests,
        elapsed,
        covered_share(catalog, forecast.round),
        passed_over(catalog, forecast.region, forecast.magnitudes.first),
        simulations,
        seed,
    )


def selection_to_test(tested: Round) -> Selection:
    """What `evaluate` needs: the round's earthquakes, and for NB all earlier ones as large."""
    least = tested.magnitudes.lower_edge - EDGE_TOLERANCE
    return Selection(endtime=tested.window.end, minmagnitude=least)


def covered_share(catalog: Hypocentres, tested: Round) -> float:
    """How much of the window a bulletin is complete for, in the round's region and magnitudes."""
    covered = covered_time(catalog, tested.region, tested.magnitudes.first, tested.window)
    return round(covered.days / tested.window.days, 9)
