"""Outlooks for the week, made an hour and a day after every shallow M6 in the real catalogs.

python -m benchmarks.outlooks [--choose]

They are set against Reasenberg and Jones's model with USGS's generic parameters. --choose searches
for the constants instead, on the weeks that end before 2023-08-01.
"""

import argparse
from dataclasses import asdict, replace
from datetime import UTC, datetime, timedelta
from typing import NamedTuple

import numpy as np
from scipy import stats
from scipy.special import logsumexp

from benchmarks.etas_tuning.studies import HELD_OUT
from benchmarks.scratch import Verdict, real
from jmafeed.api.data import CatalogData
from jmafeed.api.hypocentres import timeline
from jmafeed.bulletin.options import ReadOptions
from jmafeed.catalog.temporary.files import read_catalog
from jmafeed.forecast.grid.schedule import Window
from jmafeed.forecast.models.learning import at_least
from jmafeed.forecast.outlook.activity import Activity
from jmafeed.forecast.outlook.area import OutlookArea, surroundings_km
from jmafeed.forecast.outlook.constants import CHOSEN
from jmafeed.forecast.outlook.counts import expected_counts
from jmafeed.settings import Settings

SHALLOW_KM = 70
WEEK = timedelta(days=7)
DELAYS = {"hour": timedelta(hours=1), "day": timedelta(days=1)}
DAILY, FELT = "daily-list-2021-08-to-2024-06-m2.5.csv", "intensity-db-2020-to-2024-06.csv"
# USGS's mean a, p and sigma1 for subduction zones (generic, onshore, inland, outer trench) and for
# active shallow crust. b is 1, c is 0.018 days and sigma0 is 0.49.
REGIMES = [
    (-2.47, 0.88, 570),
    (-2.34, 0.81, 500),
    (-2.43, 0.86, 640),
    (-2.42, 0.92, 540),
    (-2.42, 0.98, 570),
]
# The step by which the search first moves each constant, as a factor.
STEPS = dict.fromkeys(asdict(CHOSEN), 1.4) | {
    "alpha": 1.05,
    "p": 1.05,
    "c_days": 2,
    "prior_deviation": 1.2,
    "drift_deviation": 1.2,
    "most_evidence": 2,
    "memory": 2,
    "evidence_magnitude": 1.07,
}


class Case(NamedTuple):
    catalog: str
    delay: str
    window: Window
    mainshock: float
    magnitude: float  # the least that is counted
    activity: Activity
    came: np.ndarray  # the week's magnitudes

    @property
    def observed(self):
        return int(at_least(self.came, self.magnitude).sum())

    def counts(self, constants=CHOSEN):
        return expected_counts(replace(self.activity, constants=constants), 7, self.magnitude)

    def log_score(self, constants=CHOSEN):
        return np.log(max(self.counts(constants).chances(self.observed + 1)[-1], 1e-12))


def catalogs():
    """Each one's name, all that it lists, and what was known of that at a moment."""
    for name, file, options in (
        ("1926-2007, M4.5", "r-etas-1926-2007-m4.5.csv", {"depth_sign": "negative"}),
        ("inland 1995-2013", "inland-1995-to-2013-10-m2.4.csv.gz", {}),
        ("above 20 km 2000-2013", "unified-2000-2013-m2.5-above-20km.csv", {}),
        ("daily list", DAILY, {}),
    ):
        options = ReadOptions(time_zone="JST", **options) if options else None
        catalog = read_catalog([real(f"catalogs/{file}")], options)
        yield name, catalog, lambda _, catalog=catalog: catalog
    files = [real(f"catalogs/{name}") for name in (DAILY, FELT)]
    known = timeline(CatalogData(Settings(), files), datetime(2024, 7, 2, tzinfo=UTC))
    yield "daily list, as issued", known.catalog, known.known_at


def cases_of(name, catalog, known_at):
    """Those whose whole week the catalog covers."""
    large = catalog.where(at_least(catalog.magnitude, 6) & (catalog.depth_km <= SHALLOW_KM))
    least = max(4.0, *(each.min_magnitude or 0 for each in catalog.coverage))
    spans = [span for each in catalog.coverage for span in each.spans]
    for time_s, north, east, magnitude in zip(
        large.time_s, large.latitude, large.longitude, large.magnitude, strict=True
    ):
        area = OutlookArea.circle(north, east, surroundings_km(magnitude))
        for delay, lag in DELAYS.items():
            start = datetime.fromtimestamp(0, UTC) + timedelta(seconds=time_s) + lag
            window = Window(start, start + WEEK)
            if any(first <= start and window.end <= last for first, last in spans):
                rows = catalog.time_s.searchsorted([each.timestamp() for each in window])
                week = catalog.where(slice(*rows))
                activity = Activity.of(known_at(start), area, start)
                came = week.magnitude[area.holds(week)]
                yield Case(name, delay, window, magnitude, least, activity, came)


def generic_score(case, regime, *, with_normal=False):
    """The log score of Poisson counts, mixed over USGS's normal distribution of a."""
    mean, p, sigma1 = regime
    a = np.arange(-4.5, -0.499, 0.01)
    weights = stats.norm.pdf(a, mean, np.sqrt(0.49**2 + sigma1**2 / 10 ** max(case.mainshock, 6)))
    begins = DELAYS[case.delay] / timedelta(days=1) + 0.018
    decay = ((begins + 7) ** (1 - p) - begins ** (1 - p)) / (1 - p)
    rates = 10 ** (a + case.mainshock - case.magnitude) * decay
    if with_normal and case.activity.normal:
        rates += 7 * case.activity.normal.above(case.magnitude)
    return logsumexp(stats.poisson.logpmf(case.observed, rates), b=weights / weights.sum())


def figures(case):
    """In the range or not, the log score, each regime's, and each with the normal rate added."""
    lower, upper = case.counts().range()
    generic = [generic_score(case, x, with_normal=w) for w in (False, True) for x in REGIMES]
    return [lower <= case.observed <= upper, case.log_score(), *np.maximum(generic, np.log(1e-12))]


def show_row(label, rows):
    """Returns the share in the range, and the lead over the regime that does best on these rows."""
    held, score, *generic = rows.mean(axis=0)
    best, with_normal = max(generic[: len(REGIMES)]), max(generic[len(REGIMES) :])
    print(f"{label:<34}{len(rows):>6}{held:>9.1%}{score:>9.2f}{best:>9.2f}{with_normal:>9.2f}")
    return 100 * held, score - best


def report(cases):
    verdict, rows = Verdict(), np.array([figures(case) for case in cases])
    for period, is_later in (("before", False), ("from", True)):
        chosen = [(case.window.end > HELD_OUT) == is_later for case in cases]
        some = [case for case, keep in zip(cases, chosen, strict=True) if keep]
        print(f"\n{f'{period} {HELD_OUT:%F}':<34} cases in range  outlook  generic + normal")
        for field in ("catalog", "delay"):
            values = np.array([getattr(case, field) for case in some])
            for value in dict.fromkeys(values):
                show_row(value, rows[chosen][values == value])
        held, lead = show_row("all", rows[chosen])
        due = np.array([case.counts().mean for case in some])
        came = np.array([case.observed for case in some])
        print(f"earthquakes: {due.sum():.0f} expected, {came.sum()} observed")
        for magnitude in (5, 6, 7):
            due = sum(expected_counts(case.activity, 7, magnitude).at_least_one for case in some)
            came = sum(at_least(case.came, magnitude).any() for case in some)
            print(f"weeks with an M{magnitude}: {due:.1f} expected, {came} observed")
        verdict.show(f"in the 95% range, {period} {HELD_OUT:%F}", held, "%", least=90)
        verdict.show(f"log score over generic, {period} {HELD_OUT:%F}", lead, "", least=0)
    verdict.exit()


def choose(cases, passes=2):
    """A search along each constant in turn. Each catalog weighs the same, by up to 80 cases."""
    earlier = [case for case in cases if case.window.end <= HELD_OUT]
    groups = [[x for x in earlier if x.catalog == name] for name in {x.catalog for x in earlier}]
    groups = [group[:: (len(group) // 80) | 1] for group in groups]

    def score(constants):
        return np.mean([np.mean([x.log_score(constants) for x in group]) for group in groups])

    best, best_score = CHOSEN, score(CHOSEN)
    for done in range(passes):
        for name, step in STEPS.items():
            for factor in (step ** (0.7**done), step ** -(0.7**done)):
                tried = replace(best, **{name: float(f"{getattr(best, name) * factor:.3g}")})
                if tried.felt_share <= 1 and (tried_score := score(tried)) > best_score + 0.001:
                    best, best_score = tried, tried_score
                    print(f"{best_score:.3f} {best}", flush=True)
                    break


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--choose", action="store_true")
    run = choose if parser.parse_args().choose else report
    run([case for each in catalogs() for case in cases_of(*each)])


if __name__ == "__main__":
    main()
