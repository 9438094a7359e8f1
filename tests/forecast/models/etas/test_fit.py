from dataclasses import replace

import numpy as np
import pytest
from scipy.optimize import approx_fprime

from benchmarks.skill import PUBLISHED, published_fits
from jmafeed.forecast.grid.japan import region_named
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models.etas.estimation import FIRST_GUESS
from jmafeed.forecast.models.etas.likelihood import Likelihood, exposure, to_point
from jmafeed.forecast.models.etas.pairs import sample_pairs
from jmafeed.forecast.models.etas.plane import Plane
from jmafeed.forecast.models.etas.quakes import Quakes, with_missed
from jmafeed.forecast.models.learning import CoveredTime
from jmafeed.forecast.models.registry import fit_model
from jmafeed.seismicity.period import DAY_S
from tests.support import cascades, needs
from tests.support.cascades import TRUE, simulated_catalog
from tests.support.forecasts import START

KANTO = region_named("kanto")


@pytest.fixture(scope="module")
def quakes():
    return Plane(KANTO).quakes(simulated_catalog(START, -600, 0), 2.5)


def lone_quake(excess):
    return Quakes(*np.array([[0.0], [0.0], [0.0], [10.0], [excess], [1.0]]))


def test_the_fit_recovers_the_parameters_of_a_simulated_catalog():
    catalog = simulated_catalog(START, -3000, 0)
    fitted = fit_model("etas", catalog, Round.of(KANTO, "1day", START))
    found = fitted["triggering"]
    assert found["p"] == pytest.approx(TRUE.p, rel=0.03)
    assert found["alpha"] == pytest.approx(TRUE.alpha, rel=0.05)
    for name in ("k", "gamma", "q"):
        assert found[name] == pytest.approx(getattr(TRUE, name), rel=0.1), name
    for name in ("c_days", "d_km2"):
        assert found[name] == pytest.approx(getattr(TRUE, name), rel=0.2), name
    assert fitted["background_per_day"] == pytest.approx(
        cascades.BACKGROUND_INSIDE_PER_DAY, rel=0.1
    )


def test_the_fit_to_japan_is_the_published_one():
    needs.shared()
    targets, fits = published_fits()
    assert targets == 4656
    assert fits["published"] == pytest.approx(PUBLISHED, rel=0.05)


def test_sampled_parents_give_the_rate_of_all_pairs(quakes):
    lag = quakes.days[:, None] - quakes.days
    distance = (quakes.x_km[:, None] - quakes.x_km) ** 2 + (quakes.y_km[:, None] - quakes.y_km) ** 2
    exact = (TRUE.rate(quakes.excess, lag.clip(0), distance) * (lag > 0)).sum(axis=1)
    pairs = sample_pairs(quakes, FIRST_GUESS)
    background = 1e-6  # per day and km²: a hundredth of the patches'
    errors = np.log((background + pairs.triggered_rate(TRUE, len(quakes))) / (background + exact))
    assert len(pairs.child) < 25 * len(quakes)
    assert abs(errors.mean()) < 0.01
    assert errors.std() < 0.1


def test_the_gradient_is_that_of_the_likelihood(quakes):
    covered = CoveredTime(quakes.time_s[[0, 1500]], quakes.time_s[[1000, -1]])
    exposed = exposure(quakes, covered, Plane(KANTO).inside)
    background = np.full(len(quakes), 1e-5)
    pairs = sample_pairs(quakes, FIRST_GUESS)
    likelihood = Likelihood(pairs, quakes.count, background, exposed, covered.days)
    for p in (0.9, 1.0, 1.3):
        point = to_point(2.0, replace(FIRST_GUESS, p=p))
        numeric = approx_fprime(point, lambda at: likelihood.at(at)[0], 1e-7)
        assert likelihood.at(point)[1] == pytest.approx(numeric, rel=1e-3, abs=0.02)


def test_offspring_are_expected_only_in_covered_time_and_inside_the_area():
    covered = CoveredTime(np.array([-5.0, 3.0]) * DAY_S, np.array([1.0, 50.0]) * DAY_S)
    expected, _ = exposure(lone_quake(2.0), covered, lambda x, y: y > -1e-9 * x).offspring(TRUE)
    later = (1 + np.array([0, 1, 3, 50]) / TRUE.c_days) ** (1 - TRUE.p)
    total = TRUE.k / (TRUE.p - 1) * np.exp(2 * TRUE.alpha)
    assert expected == pytest.approx(total * (later @ [1, -1, 1, -1]) / 2, rel=0.01)


def test_earthquakes_lost_after_a_large_one_are_put_back():
    random = np.random.default_rng(0)
    days = np.append(0, np.sort(random.uniform(0.002, 0.2, 40_000)))
    excess = np.append(5.0, (random.geometric(1 - 10**-0.08, 40_000) - 1).clip(max=30) / 10)
    complete = Quakes(days, *np.zeros((3, len(days))), excess, np.ones(len(days)))
    recorded = complete.take((excess >= -0.75 * np.log10(days.clip(1e-9)) - 0.2) | (days == 0))
    restored = with_missed(recorded, 2.5)
    assert len(recorded) < 0.5 * len(complete)
    assert restored.count.sum() == pytest.approx(len(complete), rel=0.05)
    mean = np.average(restored.excess, weights=restored.count)
    assert mean == pytest.approx(excess.mean(), abs=0.03)
