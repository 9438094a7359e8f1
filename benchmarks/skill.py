"""The figures of docs/reference/forecast-skill.md: ETAS fits, their speed, and gains.

Name parts to run only those: python -m benchmarks.skill published simulated
"""

import csv
import resource
import time
from dataclasses import asdict, astuple

import numpy as np
from matplotlib.path import Path as Polygon
from scipy import sparse
from scipy.spatial import KDTree

from benchmarks.etas_tuning import studies
from benchmarks.etas_tuning.studies import day
from benchmarks.scratch import run_parts
from jmafeed.bulletin.options import ReadOptions
from jmafeed.catalog.temporary.files import read_catalog
from jmafeed.domain.coverage import Coverage
from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.domain.vocabulary import KM_PER_DEGREE
from jmafeed.forecast.backtest.report import as_json
from jmafeed.forecast.backtest.run import Plan, run_backtest
from jmafeed.forecast.grid.japan import region_named
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import Window
from jmafeed.forecast.models.etas import background
from jmafeed.forecast.models.etas.estimation import estimate
from jmafeed.forecast.models.etas.plane import Plane
from jmafeed.forecast.models.learning import CoveredTime
from jmafeed.forecast.models.registry import fit_model, make_forecast
from jmafeed.seismicity.period import DAY_S
from tests.support import cascades
from tests.support.needs import SHARED_DATA

DAILY_LIST = SHARED_DATA / "catalogs" / "daily-list-2021-08-to-2024-06-m2.5.csv"

# Jalilian (2019), Journal of Statistical Software: A, alpha, c, p, D in square degrees, gamma, q.
PUBLISHED = (0.16576, 1.6579, 0.029615, 1.1534, 0.0018338, 1.0670, 1.9505)
# fmt: off
PUBLISHED_AREA = [
    (134.0, 31.9), (137.9, 33.0), (143.1, 33.2), (144.9, 35.2), (147.8, 41.3), (137.8, 44.2),
    (137.4, 40.2), (135.1, 38.0), (130.6, 35.4),
]
# fmt: on


def show(label, values):
    print(f"{label:<34}" + "".join(f"{value:>11.5g}" for value in values))


def published_fits():
    """The number of target earthquakes, and the parameters fitted with each background."""
    with (SHARED_DATA / "catalogs" / "r-etas-1926-2007-m4.5.csv").open() as file:
        rows = sorted(
            (
                day(f"{row['date']}T{row['time']}").timestamp(),
                *(abs(float(row[name])) for name in ("lat", "long", "depth", "mag")),
            )
            for row in csv.DictReader(file)
        )
    start, end = day("1953-05-26").timestamp(), day("1990-01-08").timestamp()
    catalog = Hypocentres(*np.array([(time, *rest) for time, *rest in rows if time < end]).T)
    covered = CoveredTime(np.array([start]), np.array([end]))

    # The polygon, in cells too small to matter.
    grid = np.mgrid[130.01:148:0.02, 31.01:45:0.02].reshape(2, -1)
    longitude, latitude = grid[:, Polygon(PUBLISHED_AREA).contains_points(grid.T)]
    plane = Plane(ForecastRegion("published", longitude, latitude, 0.02, 0.02, (0.0, 100.0)))
    quakes = plane.quakes(catalog, 4.5)
    targets = (covered.holds(quakes.time_s) & plane.inside(quakes.x_km, quakes.y_km)).sum()
    smoothers = {
        "published": gaussian_smoother(plane, quakes),
        "held-out": background.held_out_smoother(plane, quakes, background.spreads_km2(quakes)),
    }
    fits = {}
    for name, smoother in smoothers.items():
        found = estimate(quakes, covered, plane.inside, smoother).triggering
        k, alpha, c, p, d, gamma, q = astuple(found)
        fits[name] = (k / (p - 1), alpha, c, p, d / KM_PER_DEGREE**2, gamma, q)
    return targets, fits


def published():
    targets, fits = published_fits()
    print(f"{targets} target earthquakes (published: 4656)")
    print(" " * 34 + "".join(f"{n:>11}" for n in ("A", "alpha", "c", "p", "D", "gamma", "q")))
    show("published", PUBLISHED)
    for name, fit in fits.items():
        show(f"with the {name} background", fit)


def gaussian_smoother(plane, quakes):
    """The R package's: as wide as the fifth neighbour is far, and at least 0.05°."""
    places = np.column_stack([quakes.x_km, quakes.y_km])
    tree = KDTree(places)
    width = np.maximum(tree.query(places, 6)[0][:, -1], 0.05 * KM_PER_DEGREE)
    reached = tree.query_ball_point(places, 5 * width)
    source, at = np.repeat(np.arange(len(places)), list(map(len, reached))), np.concatenate(reached)
    variance = width[source] ** 2
    distance = ((places[source] - places[at]) ** 2).sum(axis=1)
    density = np.exp(-distance / (2 * variance)) / (2 * np.pi * variance)
    kernels = sparse.csr_array((density, (at, source)))
    draws = np.random.default_rng(0).normal(size=(64, *places.shape))
    inside = plane.inside(*(places + width[:, None] * draws).T).mean(axis=1)
    return lambda chance: kernels @ chance / (chance @ inside)


def simulated():
    start = day("2024-01-01")
    round = Round.of(region_named("kanto"), "1day", start)
    fits = []
    for seed in range(10):
        fitted = fit_model("etas", cascades.simulated_catalog(start, -3000, 0, seed), round)
        fits.append([fitted["background_per_day"], *fitted["triggering"].values()])
    print(" " * 34 + "".join(f"{name:>11}" for name in ("mu", *asdict(cascades.TRUE))))
    show("true", (cascades.BACKGROUND_INSIDE_PER_DAY, *astuple(cascades.TRUE)))
    show("mean of 10 catalogs", np.mean(fits, axis=0))
    show("standard deviation", np.std(fits, axis=0, ddof=1))


def speed():
    """The long catalog is the daily list laid end to end, each copy moved by a kilometre or so."""
    recent, start = read_catalog([DAILY_LIST]), day("2024-06-30")
    random, length_s = np.random.default_rng(0), np.ptp(recent.time_s) + DAY_S
    time_s = np.concatenate([recent.time_s - n * length_s for n in range(8, -1, -1)])
    places = (np.tile(each, 9) for each in (recent.latitude, recent.longitude))
    long = Hypocentres(
        time_s,
        *(each + random.normal(0, 0.01, len(time_s)) for each in places),
        np.tile(recent.depth_km, 9),
        np.tile(recent.magnitude, 9),
        (Coverage(((day("1998-05-01"), start),)),),
    )
    for catalog in (recent, long):
        for region in (studies.alljapan(), region_named("kanto3d")):
            round, began = Round.of(region, "1day", start), time.process_time()
            parameters = fit_model("etas", catalog, round)
            fitted = time.process_time()
            make_forecast("etas", catalog, round, parameters)
            print(
                f"{region.name}, {len(catalog):,} earthquakes: fit {fitted - began:.1f} s, "
                f"forecast {time.process_time() - fitted:.2f} s of CPU; "
                f"peak {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024} MB so far"
            )


def gains(known, region, class_name, start, end, models, against="uniform", refit_days=30):
    plan = Plan(models, against, (region,), class_name, Window(day(start), day(end)), refit_days)
    began = time.monotonic()
    report = as_json(run_backtest(plan, known))
    for row in report["sweep"]:
        interval = row["tests"]["T"]
        print(
            f"{region.label}, {row['rounds']} {class_name} rounds from {start}, "
            f"{'as issued' if report['live'] else 'with hindsight'}, "
            f"{row['observed']} earthquakes ({row['expected']:.0f} expected): {row['model']} gains "
            f"{row['information_gain']:.3f} ({interval['lower']:.2f} to {interval['upper']:.2f}) "
            f"over {against}, and {row['mean_round_gain']:.3f} as a mean of rounds"
        )
    print(f"  in {time.monotonic() - began:.0f} s")


def alljapan():
    """The months that no constant was chosen on."""
    known, period = studies.daily_list(day("2024-07-01")), ("2023-08-01", "2024-07-01")
    gains(known.catalog, studies.alljapan(), "1day", *period, ("etas", "ri10k"))
    for class_name in ("1day", "1hour"):
        gains(known, studies.alljapan(), class_name, *period, ("etas",))


def inland():
    catalog = read_catalog([studies.INLAND_LIST], ReadOptions(covers_uncut=True))
    period = "2004-11-01", "2013-11-01"
    gains(catalog, studies.inland(), "3month", *period, ("etas", "ri10k"), refit_days=365)


def kanto():
    print("Published, in 2D: RI10K 1.162, the best model 1.419")
    catalog = read_catalog([DAILY_LIST])
    for name in ("kanto", "kanto3d"):
        for period in (("2022-02-01", "2023-08-01"), ("2023-08-01", "2024-05-01")):
            gains(catalog, region_named(name), "3month", *period, ("etas", "ri10k"))


PARTS = {part.__name__: part for part in (published, simulated, speed, kanto, inland, alljapan)}


if __name__ == "__main__":
    run_parts(PARTS)
