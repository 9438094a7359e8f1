import json
from dataclasses import replace

import numpy as np
import pytest

from jmafeed.forecast.errors import ForecastError, TooLittleCatalog
from jmafeed.forecast.grid.japan import region_named
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models.etas.constants import CHOSEN
from jmafeed.forecast.models.etas.fitted import Fitted
from jmafeed.forecast.models.etas.fitting import Learning
from jmafeed.forecast.models.etas.forecasting import history
from jmafeed.forecast.models.etas.model import forecast_from
from jmafeed.forecast.models.registry import fit_model, make_forecast
from tests.support import cascades
from tests.support.cascades import TRUE, as_catalog
from tests.support.forecasts import DAY, START, covering

KANTO = region_named("kanto")
TOMORROW = Round.of(KANTO, "1day", START)
HISTORY = cascades.grow(np.random.default_rng(1), -700, 0)
CATALOG = as_catalog(HISTORY, START, -700, 0)
REACH_M4 = 10 ** (-1.5 * cascades.B_VALUE)
# Without the corrections for real earthquakes, which the simulated ones do not need.
AS_FITTED = replace(
    CHOSEN,
    spontaneous_scale=1,
    settled_scale=1,
    recent_scale=1,
    offspring_per_magnitude=1,
    decay=1,
    tail=1,
    window_left=0.1,
)


@pytest.fixture(scope="module")
def parameters():
    return json.loads(json.dumps(fit_model("etas", CATALOG, TOMORROW), allow_nan=False))


def after_telegram(magnitude, longitude=140.5, latitude=35.0, depth_km=20.0):
    """The catalog when bulletins end two days ago, and a telegram came a minute ago."""
    felt = [-1 / 1440, longitude, latitude, depth_km, magnitude - 2.5]
    return as_catalog(np.vstack([HISTORY[HISTORY[:, 0] < -2], felt]), START, -700, -2)


@pytest.mark.parametrize(("class_name", "days"), [("1day", 1), ("3month", 90)])
def test_the_total_is_the_mean_of_simulated_futures(parameters, class_name, days):
    random = np.random.default_rng(2)
    runs = 30 + 500 // days
    futures = np.vstack([cascades.grow(random, 0, days, HISTORY) for _ in range(runs)])
    inside = KANTO.node_at(futures[:, 1], futures[:, 2]) >= 0
    true = replace(
        Fitted.from_parameters(parameters),
        triggering=TRUE,
        background_factor=1,
        background_per_day=cascades.BACKGROUND_INSIDE_PER_DAY,
        mean_productivity=TRUE.productivity(futures[:, 4]).mean(),
        anchor_share_map=np.full(len(KANTO), REACH_M4),
    )
    round = Round.of(KANTO, class_name, START)
    forecast = forecast_from(true, CATALOG, round, AS_FITTED)
    assert forecast.total() == pytest.approx(REACH_M4 * inside.sum() / runs, rel=0.1)


def test_a_telegram_raises_the_forecast_around_its_earthquake(parameters):
    quiet, shaken = (
        make_forecast("etas", after_telegram(m), TOMORROW, parameters) for m in (2.5, 7.0)
    )
    peak = (shaken.rates.by_cell() - quiet.rates.by_cell()).argmax()
    assert (KANTO.longitude[peak], KANTO.latitude[peak]) == pytest.approx((140.5, 35), abs=0.05)
    assert shaken.expected > 30 * quiet.expected


@pytest.mark.parametrize("class_name", ["1day", "3month", "1year", "3year"])
@pytest.mark.parametrize("depth_km", [24.0, np.nan])
def test_an_m9_outside_the_region_gives_many_but_not_endless(parameters, class_name, depth_km):
    round = Round.of(KANTO, class_name, START)
    usual = make_forecast("etas", CATALOG, round, parameters)
    forecast = make_forecast("etas", after_telegram(9.0, 142.9, 38.1, depth_km), round, parameters)
    from_m4 = (forecast.expected - usual.expected) * 10 ** (round.magnitudes.first - 4)
    assert 5 < from_m4 < 1000
    assert forecast.rates.by_cell().min() > 0


def test_months_without_a_bulletin_are_not_taken_for_quiet_ones(parameters):
    fresh, stale = (
        make_forecast("etas", CATALOG, Round.of(KANTO, "3month", start), parameters).expected
        for start in (START, START + 366 * DAY)
    )
    assert stale == pytest.approx(fresh, rel=0.05)


def test_in_3d_each_patch_is_forecast_at_its_own_depth(parameters):
    region = region_named("kanto3d")
    forecast = make_forecast("etas", CATALOG, Round.of(region, "1day", START))
    cells = forecast.rates.by_cell().reshape(region.shape)
    west = region.longitude < 140.2
    assert cells[:4, west].sum() > 0.85 * cells[:, west].sum()
    assert cells[10:14, ~west].sum() > 0.85 * cells[:, ~west].sum()
    flat = make_forecast("etas", CATALOG, TOMORROW, parameters)
    assert forecast.expected == pytest.approx(flat.expected, rel=0.1)


def test_a_place_that_misses_small_earthquakes_keeps_its_large_ones(parameters):
    offshore = (CATALOG.longitude > 140.2) & (CATALOG.magnitude < 3)
    thinned = make_forecast("etas", CATALOG.where(~offshore), TOMORROW).rates.by_cell()
    whole = make_forecast("etas", CATALOG, TOMORROW, parameters).rates.by_cell()
    east = KANTO.longitude > 140.2
    assert thinned[east].sum() == pytest.approx(whole[east].sum(), rel=0.25)


def test_a_bulletin_cut_at_a_higher_magnitude_is_learned_from_there(parameters):
    large = CATALOG.where(CATALOG.magnitude >= 3)
    large = replace(large, coverage=(covering(-700, 0, min_magnitude=3.0),))
    forecast = make_forecast("etas", large, TOMORROW)
    assert forecast.parameters["min_magnitude"] == 3.0
    whole = make_forecast("etas", CATALOG, TOMORROW, parameters)
    assert forecast.expected == pytest.approx(whole.expected, rel=0.25)


def test_earthquakes_all_at_one_place_and_time_still_give_a_forecast():
    rows = np.tile([-10, 140, 35.5, 10, 0.5], (150, 1))
    forecast = make_forecast("etas", as_catalog(rows, START, -100, 0), TOMORROW)
    assert 0 < forecast.expected < 10


@pytest.mark.parametrize(
    ("catalog", "message"),
    [
        (replace(CATALOG, coverage=()), "cover 0 days"),
        (CATALOG.where(slice(50)), "etas needs at least 100"),
    ],
)
def test_too_little_catalog_is_refused_with_the_remedy(catalog, message):
    with pytest.raises(TooLittleCatalog, match=f"{message}.*jmafeed import"):
        make_forecast("etas", catalog, TOMORROW)


def test_parameters_of_another_region_are_refused(parameters):
    with pytest.raises(ForecastError, match="not fitted for kanto3d"):
        make_forecast("etas", CATALOG, Round.of(region_named("kanto3d"), "1day", START), parameters)


def test_a_listed_great_earthquake_with_its_aftershocks_unrecorded_is_not_written_off(parameters):
    def expected(days_covered):
        rows = np.vstack([HISTORY[HISTORY[:, 0] < -1], [-0.9, 140.0, 35.0, 20, 5.5]])
        catalog = as_catalog(rows, START, -700, days_covered)
        return make_forecast("etas", catalog, TOMORROW, parameters).expected

    # Covered for a moment after it, the silence says nothing; covered up to now, it says little.
    assert expected(0) > 0.5 * expected(-0.9 + 1e-7)


def with_sequence(magnitude, aftershocks, east_deg=0.0, days_covered=-2):
    """An earthquake three hours ago, and M4s since on a line that runs east from it."""
    along = np.linspace(0.1, 1, aftershocks)
    rows = [[-0.125, 139.0, 36.5, 10, magnitude - 2.5]]
    rows += [[-0.125 + 0.1 * each, 139 + east_deg * each, 36.5, 10, 1.5] for each in along]
    known = np.vstack([HISTORY[HISTORY[:, 0] < days_covered], rows])
    return as_catalog(known, START, -700, days_covered)


def test_offspring_follow_the_rupture_that_aftershocks_outline(parameters):
    cells = make_forecast("etas", with_sequence(7.3, 40, 0.8), TOMORROW, parameters).rates.by_cell()
    on_line = abs(KANTO.latitude - 36.5) < 0.1
    far_end, other_side = (abs(KANTO.longitude - each) < 0.1 for each in (139.7, 138.6))
    epicentre = abs(KANTO.longitude - 139) < 0.1
    assert cells[on_line & far_end].sum() > 0.5 * cells[on_line & epicentre].sum()
    assert cells[on_line & far_end].sum() > 5 * cells[on_line & other_side].sum()


@pytest.mark.parametrize("days_covered", [-2, 0])
def test_a_busy_sequence_gets_more_than_the_average_and_a_quiet_one_less(parameters, days_covered):
    fitted, average = Fitted.from_parameters(parameters), replace(CHOSEN, sequence_prior=1e9)
    near = np.hypot(KANTO.longitude - 139, KANTO.latitude - 36.5) < 0.3

    def over_average(aftershocks):
        catalog = with_sequence(7.2, aftershocks, days_covered=days_covered)
        learned, plain = (
            forecast_from(fitted, catalog, TOMORROW, each).by_cell()[near].sum()
            for each in (CHOSEN, average)
        )
        return learned / plain

    # The silence of telegrams says less than that of a bulletin.
    assert over_average(1) < (0.9 if days_covered else 0.7)
    assert over_average(200) > 1.3


def minutes_after(parameters, minutes, magnitude, reported_at=()):
    """The day's total that long after an earthquake, with M4.5s at these minutes after it."""
    felt = [(0, magnitude), *((each, 4.5) for each in reported_at)]
    rows = [[(at - minutes) / 1440, 139.5, 36.0, 10, size - 2.5] for at, size in felt]
    catalog = as_catalog(np.vstack([HISTORY[HISTORY[:, 0] < -2], rows]), START, -700, -2)
    return make_forecast("etas", catalog, TOMORROW, parameters).expected


@pytest.mark.parametrize("magnitude", [6.8, 7.5, 9.0])
@pytest.mark.parametrize("minutes", [6, 15, 30, 60])
def test_the_first_reported_aftershock_does_not_lower_the_forecast(parameters, magnitude, minutes):
    silent = minutes_after(parameters, minutes, magnitude)
    assert minutes_after(parameters, minutes, magnitude, [minutes - 4]) > 0.95 * silent


@pytest.mark.parametrize("minutes", [1, 3, 6, 15, 30, 60])
def test_telegrams_that_cannot_keep_up_with_an_m9_are_not_taken_for_quiet(parameters, minutes):
    as_fast_as_they_go = range(1, minutes - 3, 4)
    silent = minutes_after(parameters, minutes, 9.0)
    assert minutes_after(parameters, minutes, 9.0, as_fast_as_they_go) > 0.7 * silent


def test_a_kept_map_gives_the_forecast_of_a_fresh_one(parameters):
    def forecast(catalog):
        return make_forecast("etas", catalog, TOMORROW, parameters).rates.cells

    revised = replace(CATALOG, magnitude=np.where(CATALOG.magnitude > 5, 6.5, CATALOG.magnitude))
    first, kept = forecast(CATALOG), forecast(revised)
    history._kept.clear()
    assert np.array_equal(forecast(revised), kept)
    assert np.array_equal(forecast(CATALOG), first)


def test_a_fit_with_only_the_values_of_0_1_0_still_forecasts(parameters):
    old = ["min_magnitude", "earthquakes", "earthquakes_per_day", "background_per_day", "b_value"]
    old += ["triggering", "mean_productivity", "background_map", "anchor_share_map"]
    earlier, current = (
        make_forecast("etas", CATALOG, TOMORROW, given).expected
        for given in ({name: parameters[name] for name in old}, parameters)
    )
    assert earlier == pytest.approx(current, rel=0.2)


@pytest.mark.parametrize(("listed_from", "triggers_from"), [(None, 2.0), (2.2, 2.2), (2.5, 2.5)])
def test_triggers_go_as_low_as_the_bulletin_does(listed_from, triggers_from):
    catalog = replace(CATALOG, coverage=(covering(-700, 0, min_magnitude=listed_from),))
    learning = Learning.of(catalog, TOMORROW)
    assert (learning.least, learning.cut_off) == (triggers_from, 2.5)


def test_a_patch_without_aftershocks_gets_a_low_productivity():
    alone = cascades.background(np.random.default_rng(3), -400, 0)
    rows = np.vstack([HISTORY[HISTORY[:, 1] < 140.2], alone[alone[:, 1] >= 140.2]])
    catalog = as_catalog(rows[rows[:, 0] >= -400], START, -400, 0)
    learning = Learning.of(catalog, TOMORROW)
    k = learning.fitted().triggering_of(learning.plane, learning.quakes).k
    shallow = learning.quakes.depth_km < 35
    assert np.median(k[shallow]) > 3 * np.median(k[~shallow])
