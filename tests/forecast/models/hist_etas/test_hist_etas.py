import json
from dataclasses import replace

import numpy as np
import pytest

from jmafeed.forecast.errors import TooLittleCatalog
from jmafeed.forecast.grid.japan import region_named
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models.fit_progress import reporting_fits_to
from jmafeed.forecast.models.hist_etas import mesh, space
from jmafeed.forecast.models.hist_etas.fitted import HistFitted
from jmafeed.forecast.models.registry import fit_model, make_forecast
from tests.support import cascades
from tests.support.forecasts import START

pytestmark = pytest.mark.filterwarnings("error::RuntimeWarning")

FLAT = Round.of(region_named("kanto", cell_deg=0.1), "1day", START)
LAYERED = Round.of(region_named("kanto3d", cell_deg=0.25, layer_km=10), "1day", START)
PER_DAY = 2.0


@pytest.fixture(scope="module", autouse=True)
def _coarse():
    """Lower limits on the mesh, whose factorisation is most of a fit's time."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(mesh, "MAX_VERTICES", {2: 300, 3: 300})
        patch.setattr(space, "MAX_BOXES", 10_000)
        yield


def simulated(days, factor=None, depths_km=(10,)):
    """An even background in the middle of Kanto, at these depths."""
    random = np.random.default_rng(0)
    count = random.poisson(PER_DAY * days)
    places = random.uniform([-days, 139, 35], [0, 141, 36.5], (count, 3))
    first = np.column_stack(
        [places, random.choice(depths_km, count), cascades.excesses(random, count)]
    )
    generations = [first]
    while len(generations[-1]):
        generations.append(cascades.children(random, generations[-1], -days, 0, factor))
    rows = np.vstack(generations)
    rows[:, 3] += random.normal(0, 1, len(rows))
    return cascades.as_catalog(rows, START, -days, 0)


def fitted(catalog, round):
    return HistFitted.from_parameters(fit_model("hist-etas", catalog, round))


def middle(region):
    return (abs(region.longitude - 140) < 0.9) & (abs(region.latitude - 35.75) < 0.65)


def wave(longitude):
    """From 0.3 to 1.3 and back, across the background."""
    return 0.62 * np.exp(0.73 * np.cos(np.pi * (longitude - 140)))


@pytest.fixture(scope="module")
def even():
    catalog, reports = simulated(800), []
    with reporting_fits_to(lambda doing, done: reports.append(done)):
        parameters = fit_model("hist-etas", catalog, FLAT)
    return catalog, parameters, reports


def test_a_pattern_of_productivity_is_recovered():
    fit = fitted(simulated(1200, lambda parents: wave(parents[:, 1])), FLAT)
    within = middle(FLAT.region)
    found = np.log(fit.triggering.k * fit.productivity_map[within])
    true = np.log(cascades.TRUE.k * wave(FLAT.region.longitude[within]))
    assert np.corrcoef(found, true)[0, 1] > 0.85
    assert np.sqrt(np.mean((found - true) ** 2)) < 0.6 * true.std()


def test_without_a_pattern_abic_chooses_flat_functions(even):
    fit = HistFitted.from_parameters(even[1])
    assert np.log(fit.productivity_map).std() < 0.05
    assert np.log(fit.decay_map).std() < 0.02
    assert fit.triggering.k == pytest.approx(cascades.TRUE.k, rel=0.2)
    assert fit.triggering.p == pytest.approx(cascades.TRUE.p, rel=0.05)
    assert fit.background_per_day == pytest.approx(PER_DAY, rel=0.1)


def test_two_slabs_under_one_place_get_their_own_productivity():
    catalog = simulated(400, lambda parents: np.where(parents[:, 3] < 50, 1.3, 0.1), (25, 75))
    fit, region = fitted(catalog, LAYERED), LAYERED.region
    by_layer = fit.productivity_map.reshape(region.shape)[:, middle(region)].mean(axis=1)
    # The penalty draws the slabs towards each other, in so short a catalog.
    assert by_layer[2] > 1.7 * by_layer[7]
    background = fit.mesh_background_map.reshape(region.shape).sum(axis=1)
    assert background[[2, 7]] == pytest.approx([0.5, 0.5], abs=0.15)


def test_the_forecast_from_stored_parameters_expects_the_usual_number(even):
    catalog, parameters, _ = even
    season = Round.of(FLAT.region, "3month", START)
    made = make_forecast("hist-etas", catalog, season, json.loads(json.dumps(parameters)))
    usual = (catalog.magnitude >= 3.95).sum() / 800 * season.window.days
    assert made.expected == pytest.approx(usual, rel=0.35)
    assert made.rates.by_cell().min() > 0


def test_the_forecast_takes_each_parents_productivity_and_decay(even):
    catalog, parameters, _ = even
    fit = HistFitted.from_parameters(parameters)

    def expected(**changes):
        changed = replace(fit, **changes).to_parameters()
        return make_forecast("hist-etas", catalog, FLAT, changed).expected

    assert expected(productivity_map=fit.productivity_map / 4) < 0.97 * expected()
    assert expected(decay_map=fit.decay_map * 0.8) > 1.03 * expected()


def test_a_fit_reports_its_progress(even):
    reports = even[2]
    assert len(set(reports)) > 3
    assert reports == sorted(reports) and reports[0] == 0 and reports[-1] < 1


def test_earthquakes_at_one_place_and_of_unknown_depth_still_give_a_forecast():
    catalog = simulated(80)
    one = np.ones(len(catalog))
    depth_km = np.where(np.arange(len(catalog)) % 5, 10.0, np.nan)
    catalog = replace(catalog, longitude=140.1 * one, latitude=35.6 * one, depth_km=depth_km)
    rates = make_forecast("hist-etas", catalog, LAYERED).rates.by_cell()
    assert np.isfinite(rates).all() and rates.min() > 0
    assert rates.argmax() % LAYERED.region.nodes == LAYERED.region.locate(catalog)[1] % 120


def test_a_short_catalog_is_declined():
    with pytest.raises(TooLittleCatalog):
        fit_model("hist-etas", simulated(10), FLAT)
