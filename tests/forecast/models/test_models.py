import json
from datetime import UTC, datetime

import numpy as np
import pytest
from pyproj import Geod

from jmafeed.domain.coverage import Box, Coverage
from jmafeed.forecast.errors import ForecastError, TooLittleCatalog
from jmafeed.forecast.grid.japan import region_named
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.weights import read_weights, reweighted
from jmafeed.forecast.models.registry import make_forecast
from jmafeed.forecast.models.ri import smooth
from tests.support.experiment import install_model
from tests.support.forecasts import DAY, START, catalog_of, covering, forecast_of, kanto_rows, strip

KANTO = Round.of(region_named("kanto"), "1day", START)


def repeated(count, day, magnitude=2.5):
    return [(START + day * DAY, 140.01, 36.01, 12, magnitude)] * count


@pytest.mark.parametrize(
    ("name", "cell_deg", "radius_km"),
    [("kanto3d", 0.25, 25), ("kanto3d", 0.25, 60), ("kanto", 0.05, 7.5), ("mainland", 0.2, 100)],
)
def test_smoothing_equals_sharing_by_distances_on_a_sphere(name, cell_deg, radius_km):
    region = region_named(name, cell_deg=cell_deg)
    random = np.random.default_rng(1)
    counts = np.zeros(len(region))
    counts[[0, *random.integers(0, len(region), 20)]] = random.integers(1, 9, 21)
    longitude, latitude = (np.tile(a, region.layers) for a in (region.longitude, region.latitude))
    depth = np.repeat(np.mean(region.depth_ranges_km, axis=1), region.nodes)
    expected = np.zeros(len(region))
    for cell in np.flatnonzero(counts):
        here = np.full(len(region), longitude[cell]), np.full(len(region), latitude[cell])
        level_km = Geod(a=6371, f=0).inv(*here, longitude, latitude)[2]
        near = np.hypot(level_km, depth - depth[cell]) <= radius_km
        expected[near] += counts[cell] / near.sum()
    smoothed = smooth(counts, region, radius_km)
    assert smoothed == pytest.approx(expected)
    assert ((smoothed == 0) == (expected == 0)).all()


@pytest.mark.parametrize("model", ["uniform", "ri10k", "ri7.5k", "ri0k"])
def test_the_total_is_the_covered_rate_carried_up_with_b_of_0_9(model):
    counted = repeated(30, -100) + repeated(20, -5)
    in_a_gap, too_small = repeated(9, -50), repeated(9, -5, 2.4)
    catalog = catalog_of(counted + in_a_gap + too_small, covering(-110, -80), covering(-10, 5))
    forecast = make_forecast(model, catalog, KANTO)
    assert forecast.expected == pytest.approx(50 / 40 * 10**-1.35)
    by_magnitude = forecast.rates.by_magnitude()
    assert by_magnitude[1] / by_magnitude[0] == pytest.approx(10**-0.09)
    assert by_magnitude[-1] == pytest.approx(50 / 40 * 10 ** (-0.9 * 6.5))
    assert forecast.rates.table().min() > 0


def test_ri_keeps_a_lone_cluster_above_the_empty_cells():
    forecast = make_forecast("ri10k", catalog_of(repeated(50, -5), covering(-40, 0)), KANTO)
    at_cluster = KANTO.region.node_at(np.array([140.01]), np.array([36.01]))[0]
    assert forecast.rates.by_cell()[at_cluster] > 10 * forecast.rates.by_cell()[0]


def test_learning_starts_in_1998():
    old = [(datetime(1997, 12, 31, tzinfo=UTC), 140, 36, 10, 3.0)] * 99
    since = Coverage(((datetime(1990, 1, 1, tzinfo=UTC), START),))
    forecast = make_forecast("uniform", catalog_of(old + repeated(10, -1), since), KANTO)
    days = (START - datetime(1998, 1, 1, tzinfo=UTC)).days
    assert forecast.expected == pytest.approx(10 / days * 10**-1.35)


def test_b_can_be_estimated():
    catalog = catalog_of(kanto_rows(START - 50 * DAY, 50, 10_000), covering(-50, 0))
    fitted = make_forecast("ri10k-fitb", catalog, KANTO)
    assert fitted.parameters["b_value"] == pytest.approx(1.0, abs=0.04)
    again = make_forecast("ri10k-fitb", catalog, KANTO, json.loads(json.dumps(fitted.parameters)))
    assert again.expected == fitted.expected < make_forecast("ri10k", catalog, KANTO).expected


@pytest.mark.parametrize("model", ["uniform", "ri10k", "ri10k-fitb"])
def test_nothing_from_the_start_onwards_reaches_a_forecast(model):
    past = kanto_rows(START - 50 * DAY, 50, 500)
    then = make_forecast(model, catalog_of(past, covering(-50, 0)), KANTO)
    later = catalog_of(past + repeated(99, 0, 6.0), covering(-50, 0), covering(0, 9))
    assert (make_forecast(model, later, KANTO).rates.table() == then.rates.table()).all()


@pytest.mark.parametrize(
    ("coverage", "count", "message"),
    [
        ((), 50, "cover 0 days"),
        ((covering(-9, 0), covering(-5, 40)), 50, "cover 9 days"),
        ((covering(-99, 0, min_magnitude=4.5),), 50, "only M4.5"),
        ((covering(-99, 0, max_depth_km=20),), 50, "only 20 km.*--covers-uncut"),
        ((covering(-99, 0, area=Box(35, 36, 139, 141)),), 50, "spans only 35°"),
        ((covering(-99, 0),), 3, "hold 3 earthquakes"),
    ],
)
def test_too_little_catalog_says_what_is_missing(coverage, count, message):
    with pytest.raises(TooLittleCatalog, match=f"{message}.*jmafeed import"):
        make_forecast("ri10k", catalog_of(repeated(count, -1), *coverage), KANTO)


def test_an_installed_package_adds_a_model(tmp_path, monkeypatch):
    install_model(
        tmp_path,
        "counter",
        "import numpy as np\n"
        "from jmafeed.forecast.gridded import Dense\n"
        "class Model:\n"
        "    def fit(self, past, round):\n"
        "        return {'seen': len(past)}\n"
        "    def forecast(self, past, round, parameters):\n"
        "        return Dense(np.full((3000, 51), parameters['seen'] - 1.0))\n",
    )
    monkeypatch.syspath_prepend(tmp_path)
    catalog = catalog_of(repeated(3, -1) + repeated(4, 1))
    assert make_forecast("counter", catalog, KANTO).expected == 2 * 3000 * 51
    with pytest.raises(ForecastError, match="negative"):
        make_forecast("counter", catalog_of([]), KANTO)
    with pytest.raises(ForecastError, match=r"no model 'count'.*counter"):
        make_forecast("count", catalog, KANTO)


@pytest.fixture
def installed(tmp_path, monkeypatch):
    """Forecasts with a package whose two steps return these expressions."""

    def forecast(fit, rates, catalog=None):
        name = f"outside_{abs(hash(tmp_path))}"
        source = (
            "import numpy as np\n"
            "class Model:\n"
            f"    def fit(self, past, round): return {fit}\n"
            f"    def forecast(self, past, round, parameters): return {rates}\n"
        )
        install_model(tmp_path, name, source)
        monkeypatch.syspath_prepend(tmp_path)
        return make_forecast(name, catalog or catalog_of(repeated(3, -1)), KANTO)

    return forecast


def test_an_installed_model_may_return_numpy_values_and_is_credited_to_its_package(installed):
    made = installed("{'n': (past.magnitude > 2).sum()}", "np.full((3000, 51), parameters['n'])")
    assert (made.expected, json.dumps(made.parameters)) == (3 * 3000 * 51, '{"n": 3}')
    assert (made.author, made.version) == (made.model, "1")


def test_an_installed_model_cannot_change_the_catalog_of_other_forecasts(installed):
    catalog = catalog_of(repeated(3, -1))
    installed(
        "past.magnitude.fill(9) or {}", "past.depth_km.fill(0) or np.ones((3000, 51))", catalog
    )
    assert (set(catalog.magnitude), set(catalog.depth_km)) == ({2.5}, {12})


@pytest.mark.parametrize(
    ("fit", "rates", "message"),
    [
        ("None", "np.ones((3000, 51))", "`fit` .* must return a dict"),
        ("{'k': np.nan}", "np.ones((3000, 51))", "`fit` .* must return JSON"),
        ("{'k': past}", "np.ones((3000, 51))", "holds a Past"),
        ("{}", "{}", "`forecast` .* must return an array"),
        ("{}", "np.ones(3000)", r"shape \(3000,\); the round needs \(3000, 51\)"),
    ],
)
def test_an_installed_model_is_told_what_it_must_return(installed, fit, rates, message):
    with pytest.raises(ForecastError, match=message):
        installed(fit, rates)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("139.05 35.05 3\n", [1.5, 0.5, 1.5, 0.5]),
        ("139.15 35.05 70 5\n150 40 70 9\n", [0.5, 0.5, 0.5, 2.5]),
        ("weight;lat;lon\n0,0;35,05;139,05\n", [0, 2, 0, 2]),
    ],
)
def test_weights_move_rate_between_cells_and_keep_the_total(tmp_path, text, expected):
    forecast = forecast_of([[0.75, 0.25]] * 4, region=strip(2, (0.0, 50.0, 100.0)))
    (tmp_path / "q").write_text(text)
    weighted = reweighted(forecast, read_weights(tmp_path / "q", forecast.region))
    assert weighted.rates.by_cell() == pytest.approx(expected)
    assert weighted.rates.by_magnitude() == pytest.approx([3, 1])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("139.05 35.05 1\n139.15 35.05 -1\n", "line 2.*negative"),
        ("139.05 35.05 1\n139.06 35.05 2\n", "line 2.*same cell as line 1"),
        ("139.05 35.05 0\n139.15 35.05 0\n", "zero wherever"),
        ("35.05 139.05 1\n", "no row lies in"),
        ("139.05 35.05\n", "lon lat weight"),
    ],
)
def test_faulty_weights_are_refused(tmp_path, text, message):
    (tmp_path / "q").write_text(text)
    with pytest.raises(ForecastError, match=message):
        reweighted(forecast_of([1, 1]), read_weights(tmp_path / "q", strip(2)))
