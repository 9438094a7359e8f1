"""The figures of docs/concepts/hist-etas.md: what a fit costs, and gains beside `etas`.

Name parts to run only those: python -m benchmarks.hist_etas speed inland
"""

import resource
import time

from benchmarks.etas_tuning import studies
from benchmarks.etas_tuning.studies import day
from benchmarks.scratch import run_parts
from benchmarks.skill import DAILY_LIST, gains
from jmafeed.bulletin.options import ReadOptions
from jmafeed.catalog.temporary.files import read_catalog
from jmafeed.forecast.grid.japan import region_named
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models.registry import fit_model, make_forecast

MODELS = ("hist-etas", "etas")


def inland_study():
    catalog = read_catalog([studies.INLAND_LIST], ReadOptions(covers_uncut=True))
    return catalog, studies.inland()


def speed():
    print("Targets: a fit in 120 s and 1 GB, at most 6 times a quarter's; a forecast in 1 s")
    whole, region = inland_study()
    round, costs = Round.of(region, "3month", day("2013-11-01")), []
    for catalog in (whole.where(slice(0, None, 4)), whole):
        began = time.process_time()
        parameters = fit_model("hist-etas", catalog, round)
        fitted = time.process_time()
        make_forecast("hist-etas", catalog, round, parameters)
        costs.append(fitted - began)
        print(
            f"{len(catalog):,} earthquakes, {parameters['vertices']:,} vertices: "
            f"fit {costs[-1]:.1f} s, forecast {time.process_time() - fitted:.2f} s of CPU; "
            f"peak {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB so far"
        )
    print(f"Four times the earthquakes cost {costs[1] / costs[0]:.1f} times as much")


def compare(catalog, region, class_name, start, end):
    """Both models' gains over `uniform`, with a fit each year."""
    gains(catalog, region, class_name, start, end, MODELS, refit_days=365)


def inland():
    print("Target: a mean of rounds of at least 1.35")
    compare(*inland_study(), "3month", "2004-11-01", "2013-11-01")


def kanto():
    for name in ("kanto", "kanto3d"):
        compare(
            read_catalog([DAILY_LIST]), region_named(name), "3month", "2023-08-01", "2024-05-01"
        )


def daily():
    compare(read_catalog([DAILY_LIST]), region_named("kanto"), "1day", "2024-02-01", "2024-04-01")


PARTS = {part.__name__: part for part in (speed, inland, kanto, daily)}


if __name__ == "__main__":
    run_parts(PARTS)
