from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import invgauss

from jmafeed.forecast.evaluation.suite import evaluate
from jmafeed.forecast.formats.packing import pack_rates, rounded, unpack_rates
from jmafeed.forecast.grid.gridded import Dense, Factored, GriddedForecast
from jmafeed.forecast.grid.japan import region_named
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models.registry import make_forecast, resolve_model
from jmafeed.forecast.renewal.model import replaced, warn_of_idle_sources, with_renewal
from jmafeed.forecast.renewal.sources import RenewalSource
from tests.support.cascades import simulated_catalog
from tests.support.forecasts import DAY, START, catalog_of, covering, kanto_rows, strip
from tests.support.renewal import SOURCE

ROUND = Round.of(strip(6, (0.0, 10.0, 30.0, 100.0)), "1day", START)
KANTO = Round.of(region_named("kanto", cell_deg=0.1), "1day", START)
PER_DAY = 1 / 3652.5
SHARES = np.array([1, 10**-0.09, 10**-0.18]) / (1 + 10**-0.09 + 10**-0.18)
BPT = {"distribution": "bpt", "aperiodicity": 0.3, "dates": [START - 4000 * DAY]}


def source(**changes):
    return RenewalSource(**SOURCE | changes)


def own_rates(round, scale=1.0):
    cells = scale * np.linspace(1, 2, len(round.region))
    return Factored(cells, round.magnitudes.gutenberg_richter(1, 4))


def added(round, *sources):
    return replaced(own_rates(round, 0), sources, round)


@pytest.mark.parametrize("form", [lambda rates: rates, lambda rates: Dense(rates.table())])
def test_a_source_takes_the_place_of_the_model_in_its_cells_and_bins_alone(form):
    own = own_rates(ROUND)
    expected = own.table().reshape(3, 6, 51)
    # The strip holds the southern half of the outline, in four nodes.
    for layer, share in enumerate([0.25, 0.5, 0.25]):
        expected[layer, :4, 39:42] = PER_DAY / 2 / 4 * share * SHARES
    found = replaced(form(own), [source()], ROUND)
    np.testing.assert_allclose(found.table(), expected.reshape(18, 51), rtol=1e-3)


def test_overlapping_sources_add_and_the_model_is_taken_out_once():
    one = source(max_depth_km=30)
    other = source(min_depth_km=10, min_magnitude=8.1, max_magnitude=8.3, mean_years=50)
    expected = own_rates(ROUND).table().reshape(3, 6, 51)
    expected[:2, :4, 39:42] = expected[1:, :4, 41:44] = 0
    expected = expected.reshape(18, 51) + added(ROUND, one).table() + added(ROUND, other).table()
    np.testing.assert_allclose(replaced(own_rates(ROUND), [one, other], ROUND).table(), expected)


@pytest.mark.parametrize(
    ("change", "share"),
    [
        ({}, 1),
        ({"min_depth_km": 80, "max_depth_km": 160}, 0.25),
        ({"outline": [[139.01, 35.01], [139.02, 35.01], [139.02, 35.02]]}, 1),
        ({"outline": [[141.3, 35], [142.1, 35], [142.1, 36], [141.3, 36]]}, 0.25),
        ({"min_magnitude": 8.9, "max_magnitude": 9.4}, 1),
        ({"min_magnitude": 3.8, "max_magnitude": 4.1, "b_value": 0}, 0.5),
    ],
)
def test_a_round_gets_the_share_of_a_source_that_lies_within_it(change, share):
    assert added(KANTO, source(**change)).total() == pytest.approx(share * PER_DAY)


def test_a_source_elsewhere_changes_nothing_and_is_warned_of(caplog):
    own, far = own_rates(KANTO), source(outline=[[130, 31], [131, 31], [131, 32]])
    assert replaced(own, [far], KANTO) is own
    warn_of_idle_sources([far], KANTO)
    assert "'synthetic' lies outside kanto" in caplog.text


def test_the_rate_is_conditional_on_the_history_before_the_round_alone():
    law = invgauss(0.09, scale=3652.5 / 0.09)
    later = source(**BPT | {"dates": [*BPT["dates"], START, START + 9 * DAY]})
    assert added(KANTO, later).total() == pytest.approx(law.logsf(4000) - law.logsf(4001))


def test_the_compact_rates_are_stored_small_and_score_as_their_table_does():
    rates = rounded(replaced(own_rates(KANTO, 0.01), [source(mean_years=0.01)], KANTO))
    table = Dense(rates.table())
    assert len(pack_rates(rates)) < len(pack_rates(table)) / 10
    assert (unpack_rates(pack_rates(rates)).table() == table.values).all()
    factors = np.linspace(0, 1, len(KANTO.region))
    np.testing.assert_allclose(rates.times(factors).by_cell(), table.times(factors).by_cell())
    np.testing.assert_allclose(rates.by_magnitude(), table.by_magnitude())
    observed = catalog_of([(START, 139.1, 35.1, 10, 8.0), (START, 140, 36, 10, 4.2)])
    compact = GriddedForecast("compact", KANTO, rates)
    one, other = (evaluate(each, observed) for each in (compact, replace(compact, rates=table)))
    assert one.as_json()["log_likelihood"] == pytest.approx(other.as_json()["log_likelihood"])


def test_etas_keeps_its_own_rates_outside_the_sources_bins():
    catalog, etas = simulated_catalog(START, -60, 0), resolve_model("etas")
    renewed = make_forecast(with_renewal(etas, [source()]), catalog, KANTO)
    fitted = {name: value for name, value in renewed.parameters.items() if name != "renewal"}
    plain, found = make_forecast(etas, catalog, KANTO, fitted).rates.table(), renewed.rates.table()
    np.testing.assert_allclose(found[:, :39], plain[:, :39])
    assert found[~np.isclose(found, plain, atol=0)].sum() == pytest.approx(PER_DAY)


def test_a_forecast_names_its_sources_and_warns_of_an_earthquake_that_they_lack(caplog):
    rows = [*kanto_rows(START - 50 * DAY, 50, 100), (START - 3 * DAY, 139.1, 35.1, 20, 8.0)]
    catalog, uniform = catalog_of(rows, covering(-50, 0)), resolve_model("uniform")
    made = make_forecast(with_renewal(uniform, [source(**BPT)]), catalog, KANTO)
    assert made.model == "uniform+renewal"
    assert made.parameters["renewal"][0]["aperiodicity"] == 0.3
    assert made.version != with_renewal(uniform, [source()]).package.version
    assert "M8.0 of 2024-01-29 within renewal source 'synthetic'" in caplog.text
