"""The L and CL tests on an AllJapan-sized forecast, against pyCSEP in the same run.

Both are given the same 20,062 × 51 rates and 150 earthquakes, and each does its own binning.
"""

import time
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
from csep.core import forecasts as csep_forecasts
from csep.core import poisson_evaluations
from csep.core.catalogs import CSEPCatalog
from csep.core.regions import CartesianGrid2D

from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.forecast.evaluation.consistency import cl_test, l_test
from jmafeed.forecast.evaluation.observed import observe
from jmafeed.forecast.grid.gridded import Dense, Factored, GriddedForecast
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.rounds import Round

CELLS, EARTHQUAKES, SIMULATIONS = 20_062, 150, 1000
REQUIRED, AIM = 100, 150


def synthetic():
    random = np.random.default_rng(0)
    column, row = np.divmod(np.arange(CELLS), 142)
    region = ForecastRegion(
        "synthetic", 130.05 + column / 10, 30.05 + row / 10, 0.1, 0.1, (0.0, 100.0)
    )
    round = Round.of(region, "3month", datetime(2024, 2, 1, tzinfo=UTC))
    share = random.lognormal(0, 2, CELLS)
    share /= share.sum()
    rates = Factored(EARTHQUAKES * share, round.magnitudes.gutenberg_richter(0.9, 4.0))
    cell = random.choice(CELLS, EARTHQUAKES, p=share)
    catalog = Hypocentres(
        np.full(EARTHQUAKES, round.window.start.timestamp()),
        region.latitude[cell],
        region.longitude[cell],
        np.full(EARTHQUAKES, 10.0),
        random.choice(round.magnitudes.centres, EARTHQUAKES, p=rates.shares),
    )
    return GriddedForecast("synthetic", round, rates), catalog


def for_pycsep(forecast, catalog):
    corners = np.column_stack([forecast.region.longitude, forecast.region.latitude]) - 0.05
    edges = np.round(forecast.magnitudes.centres - 0.05, 2)
    grid = CartesianGrid2D.from_origins(corners.round(6), dh=0.1, magnitudes=edges)
    columns = catalog.latitude, catalog.longitude, catalog.depth_km, catalog.magnitude
    rows = [(str(n), 0, *row) for n, row in enumerate(zip(*columns, strict=True))]
    return (
        csep_forecasts.GriddedForecast(data=forecast.rates.table(), region=grid, magnitudes=edges),
        CSEPCatalog(data=rows, region=grid),
    )


def median_cpu_s(repeats, work, *arguments):
    seconds = []
    for _ in range(repeats):
        began = time.process_time()
        result = work(*arguments)
        seconds.append(time.process_time() - began)
    return float(np.median(seconds)), result


def binned_and_tested(test, forecast, catalog):
    return test(forecast, observe(catalog, forecast.round), SIMULATIONS)


def main():
    factored, catalog = synthetic()
    dense = replace(factored, rates=Dense(factored.rates.table()))
    theirs = for_pycsep(dense, catalog)
    for name, test, their_test in (
        ("L", l_test, poisson_evaluations.likelihood_test),
        ("CL", cl_test, poisson_evaluations.conditional_likelihood_test),
    ):
        their_s, their_result = median_cpu_s(3, their_test, *theirs, SIMULATIONS, 1)
        print(f"{name}: pyCSEP {their_s:.2f} s, quantile {their_result.quantile:.3f}")
        for kind, forecast in (("from a file", dense), ("from a model", factored)):
            our_s, result = median_cpu_s(21, binned_and_tested, test, forecast, catalog)
            assert np.isclose(result.statistic, their_result.observed_statistic)
            print(
                f"  {kind}: {our_s * 1000:.1f} ms, quantile {result.figures['quantile']:.3f}: "
                f"{their_s / our_s:.0f} times faster (target {REQUIRED}, toward {AIM})"
            )


if __name__ == "__main__":
    main()
