import json

import numpy as np
import pytest

from jmafeed.catalog.temporary.files import read_catalog
from jmafeed.forecast.evaluation.dispersion import Dispersion
from jmafeed.forecast.evaluation.suite import evaluate
from jmafeed.forecast.formats.files import read_forecast, write_forecast
from tests.support.forecasts import forecast_of, in_bins
from tests.support.needs import missing, shared


@pytest.fixture(scope="module")
def csep():
    try:
        import csep
    except ImportError:
        missing("pyCSEP is not installed")
    return csep


@pytest.mark.parametrize("seed", range(3))
def test_random_forecasts_score_as_in_pycsep(csep, seed, tmp_path):
    from csep.core.binomial_evaluations import negative_binomial_number_test

    random = np.random.default_rng(seed)
    truth = random.lognormal(-2, 1.2, (30, 6))
    ours = [forecast_of(truth * random.lognormal(0, 0.4, truth.shape)) for _ in "ab"]
    catalog = in_bins(random.poisson(truth))
    theirs = []
    for name, forecast in zip("ab", ours, strict=True):
        write_forecast(forecast, path := tmp_path / f"{name}.dat")
        start, end = forecast.window
        theirs.append(csep.load_gridded_forecast(str(path), start_date=start, end_date=end))
    columns = catalog.latitude, catalog.longitude, catalog.depth_km, catalog.magnitude
    rows = [(str(n), 0, *row) for n, row in enumerate(zip(*columns, strict=True))]
    observed = csep.catalogs.CSEPCatalog(data=rows, region=theirs[0].region)
    poisson = csep.poisson_evaluations

    tests = evaluate(ours[0], catalog, ours[1], simulations=20_000).tests
    n_test = poisson.number_test(theirs[0], observed)
    assert tuple(tests["N"].figures.values()) == pytest.approx(n_test.quantile)
    past = Dispersion(windows=10, ratio=3.5)
    nb_test = evaluate(ours[0], catalog, dispersion=past).tests["NB"].figures
    assert nb_test["variance"] == pytest.approx(3.5 * theirs[0].event_count)
    result = negative_binomial_number_test(theirs[0], observed, nb_test["variance"])
    assert (nb_test["delta1"], nb_test["delta2"]) == pytest.approx(result.quantile)
    for name, test in (
        ("L", poisson.likelihood_test),
        ("CL", poisson.conditional_likelihood_test),
        ("M", poisson.magnitude_test),
        ("S", poisson.spatial_test),
    ):
        result = test(theirs[0], observed, num_simulations=2000, seed=seed + 1)
        assert tests[name].statistic == pytest.approx(result.observed_statistic)
        assert tests[name].figures["quantile"] == pytest.approx(result.quantile, abs=0.04)
    t_test, figures = poisson.paired_t_test(*theirs, observed), tests["T"].figures
    assert figures["information_gain"] == pytest.approx(t_test.observed_statistic, abs=1e-7)
    assert (figures["lower"], figures["upper"]) == pytest.approx(t_test.test_distribution, abs=1e-7)
    w_test = poisson.w_test(*theirs, observed)
    assert tests["W"].figures["p_value"] == pytest.approx(w_test.quantile)


def test_the_south_west_pacific_forecasts_score_as_in_pycsep():
    expected = json.loads(shared("csep/swpacific-expected.json").read_text())
    catalog = read_catalog([shared("csep/SWPCatalog.dat")])
    names = "Triple_SForecast", "DBMForecast"
    forecasts = [read_forecast(shared(f"csep/{name}.xml.gz")) for name in names]
    for name, forecast in zip(names, forecasts, strict=True):
        outcome = evaluate(forecast, catalog, forecasts[0], simulations=10_000).as_json()
        tests = outcome["tests"]
        assert outcome["observed"] == expected["events_used"]
        assert outcome["expected"] == pytest.approx(expected[name]["expected"])
        assert [tests["N"]["delta1"], tests["N"]["delta2"]] == pytest.approx(expected[name]["N"])
        for test in ("L", "CL", "S"):
            assert tests[test]["log_likelihood"] == pytest.approx(expected[name][test]["observed"])
            assert tests[test]["quantile"] == pytest.approx(
                expected[name][test]["quantile"], abs=0.01
            )
    t_test, w_test = expected["T_DBM_vs_TripleS"], expected["W_DBM_vs_TripleS"]
    assert tests["T"]["information_gain"] == pytest.approx(t_test["information_gain"])
    assert [tests["T"]["lower"], tests["T"]["upper"]] == pytest.approx(t_test["ci95"])
    assert (tests["W"]["z"], tests["W"]["p_value"]) == pytest.approx((w_test["z"], w_test["p"]))
