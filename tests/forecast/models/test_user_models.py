import json
import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from jmafeed.forecast.backtest.report import as_json
from jmafeed.forecast.backtest.run import Plan, run_backtest
from jmafeed.forecast.errors import ForecastError, TooLittleCatalog
from jmafeed.forecast.grid.japan import region_named
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import Window
from jmafeed.forecast.models.registry import make_forecast, resolve_model
from tests.support import needs
from tests.support.forecasts import DAY, RATE_MODEL, START, catalog_of, covering, kanto_rows

KANTO = Round.of(region_named("kanto", cell_deg=0.5), "1day", START)
CATALOG = catalog_of(kanto_rows(START - 50 * DAY, 52, 2000), covering(-50, 2))
PLAN = Plan(("uniform",), "uniform", (KANTO.region,), "1day", Window(START, START + 2 * DAY), 1)


def test_a_rate_counts_only_what_is_complete(rate_model):
    def at(day, magnitude, east=140.0):
        return START + day * DAY, east, 36.0, 10, magnitude

    counted = [at(-5, 2.5), at(-4, 4.0), at(-3, 3.0)]
    felt_only, later = [at(-900, 5.0), at(-1, 3.0)], [at(0, 3.0)]
    others = [at(-5, 2.4), at(-5.5, np.nan), at(-5, 3.0, east=135.0)]
    catalog = catalog_of(counted + felt_only + later + others, covering(-12, -2), covering(0, 1))
    made = make_forecast(rate_model, catalog, KANTO)
    assert made.expected == pytest.approx(3 / 10 * 10**-1.35)
    with pytest.raises(TooLittleCatalog, match="only M4"):
        make_forecast(
            rate_model, replace(catalog, coverage=(covering(-9, 0, min_magnitude=4),)), KANTO
        )


def test_a_module_is_versioned_by_its_source_unless_its_class_says(rate_model, tmp_path):
    (tmp_path / "edited_rate.py").write_text(RATE_MODEL + "# edited\n")
    (tmp_path / "numbered_rate.py").write_text(RATE_MODEL + "Rate.version = 3\n")
    first, edited, numbered = (
        resolve_model(name).package.version
        for name in (rate_model, "edited_rate:Rate", "numbered_rate:Rate")
    )
    assert (first != edited, numbered) == (True, "3")


@pytest.mark.parametrize(
    ("model", "message"),
    [
        ("absent_module:Rate", "No module named 'absent_module'"),
        ("json:Absent", "has no attribute 'Absent'"),
        ("json:JSONDecoder", "no `fit` method"),
        ("models/rate.py:Rate", "no folder and no .py"),
        (object(), "no `fit` method"),
    ],
)
def test_a_model_that_does_not_load_says_why(model, message):
    with pytest.raises(ForecastError, match=message):
        make_forecast(model, CATALOG, KANTO)


def test_an_object_keeps_nothing_from_one_round_of_a_backtest_to_another():
    class Counter:
        calls = None

        def fit(self, past, round):
            self.calls = 100
            return {}

        def forecast(self, past, round, parameters):
            self.calls = (self.calls or 0) + 1
            return np.full((30, 51), self.calls / (30 * 51))

    plan = replace(PLAN, models=("Counter",), given={"Counter": resolve_model(Counter())})
    assert as_json(run_backtest(plan, CATALOG, workers=1))["expected"] == pytest.approx(2)


def test_a_script_backtests_its_own_class_with_no_main_guard(tmp_path):
    script = tmp_path / "script.py"
    script.write_text(
        RATE_MODEL + "import json, sys\n"
        f"sys.path[:0] = {sys.path!r}\n"
        "from tests.forecast.models.test_user_models import *\n"
        "plan = replace(PLAN, models=('Rate',), given={'Rate': resolve_model(Rate())})\n"
        "print(json.dumps(as_json(run_backtest(plan, CATALOG, workers=1))))\n"
    )
    done = subprocess.run([sys.executable, script], capture_output=True, text=True, check=True)
    report = json.loads(done.stdout)
    # The rate model is the uniform model written out.
    assert (report["rounds"], report["information_gain"]) == (2, pytest.approx(0, abs=1e-9))


def test_a_module_of_the_working_directory_reaches_a_cluster_that_lacks_it(request):
    try:
        from distributed import LocalCluster
    except ImportError:
        needs.missing("the dask extra is not installed")
    with LocalCluster(
        n_workers=1,
        host="127.0.0.1",
        dashboard_address="127.0.0.1:0",
        scheduler_kwargs={"dashboard": False},
    ) as cluster:
        plan = replace(PLAN, models=(request.getfixturevalue("rate_model"),))
        report = as_json(run_backtest(plan, CATALOG, scheduler=cluster.scheduler_address))
    assert (report["rounds"], report["information_gain"]) == (2, pytest.approx(0, abs=1e-9))
