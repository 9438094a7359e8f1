"""A backtest's results, as JSON and as the tables of the CSEP-Japan papers."""

from collections.abc import Iterator
from datetime import datetime
from heapq import nlargest
from itertools import groupby, product
from typing import Any

from jmafeed.files.text_table import text_table
from jmafeed.forecast.backtest.run import Backtest
from jmafeed.forecast.evaluation.comparison import t_test, w_test
from jmafeed.forecast.evaluation.consistency import CONSISTENCY_TESTS
from jmafeed.forecast.evaluation.pooling import pooled_gain
from jmafeed.forecast.evaluation.result import SIGNIFICANCE
from jmafeed.forecast.grid.region import ForecastRegion
from jmafeed.forecast.grid.schedule import HOURLY, class_named

# A year of days is listed whole.
MAX_LISTED_ROUNDS = 366
BUSIEST_ROUNDS = 20


def as_json(backtest: Backtest) -> dict[str, Any]:
    """The first model on the first grid heads the result; `sweep` holds every combination."""
    plan, rules = backtest.plan, class_named(backtest.plan.class_name)
    sweep = [
        _pooled(backtest, grid, model)
        for grid, model in product(range(len(plan.regions)), plan.models)
    ]
    return sweep[0] | {
        "against": plan.against,
        "region": plan.regions[0].name,
        "approximate_region": plan.regions[0].approximate,
        "class": plan.class_name,
        "from": plan.period.start.isoformat(),
        "to": plan.period.end.isoformat(),
        "refit_days": plan.refit_days,
        "live": backtest.live,
        "rounds_without_felt": backtest.rounds_without_felt,
        "sweep": sweep,
        "results": [
            {"round": rules.number_at(score.slot.start)}
            | _resolution(plan.regions[score.slot.grid])
            | score.evaluation
            for score in backtest.scores
        ],
        "skipped": [
            {"round": rules.number_at(slot.start), "start": slot.start.isoformat()}
            | _resolution(plan.regions[slot.grid])
            | {"reason": reason}
            for slot, reason in backtest.skipped
        ],
    }


def _resolution(region: ForecastRegion) -> dict[str, Any]:
    top_km, bottom_km = region.depth_edges_km[:2]
    return {"cell_degrees": region.cell_latitude_deg, "layer_km": bottom_km - top_km}


def _pooled(backtest: Backtest, grid: int, model: str) -> dict[str, Any]:
    """One model over all the rounds: every earthquake counts once, whichever round held it."""
    scores = [s for s in backtest.scores if s.slot.grid == grid and s.model == model]
    gain = pooled_gain([score.comparison for score in scores])
    t, w = t_test(gain.by_earthquake), w_test(gain.by_earthquake)
    likelihoods = [score.evaluation["log_likelihood"] for score in scores]
    return {
        "model": model,
        **_resolution(backtest.plan.regions[grid]),
        "rounds": len(scores),
        "observed": len(gain.by_earthquake),
        "expected": sum(score.evaluation["expected"] for score in scores),
        "log_likelihood": None if None in likelihoods else sum(likelihoods),
        "information_gain": gain.information_gain,
        "mean_round_gain": gain.mean_round_gain,
        "tests": {"T": t.as_json(), "W": w.as_json()},
        "rounds_rejected": {
            test: sum(score.evaluation["tests"][test]["passed"] is False for score in scores)
            for test in CONSISTENCY_TESTS
        },
    }


def as_text(backtest: Backtest) -> str:
    report, plan = as_json(backtest), backtest.plan
    title = f"{plan.regions[0].label}, {plan.class_name} rounds starting from {plan.period}"
    if backtest.live:
        title += ", as they would have been issued"
    legend = [
        f"Gains are per earthquake, over {plan.against}. `gain` pools the earthquakes of all "
        "rounds, and `round mean` averages the rounds that had one.",
        f"* rejected at {SIGNIFICANCE:.1%}; a figure without it is not rejected; - no result.",
    ]
    if any(row["covered_share"] < 1 for row in report["results"]):
        legend.append("A round that is partly covered meets that share of each forecast.")
    if backtest.rounds_without_felt:
        legend.append(without_felt(backtest))
    sections = [
        title,
        _rounds_table(report["results"], _start_format(plan.class_name)),
        "\n".join(_skipped_lines(backtest)),
        _table([_pooled_row(row) for row in report["sweep"]]),
        "\n".join(legend),
    ]
    return "\n\n".join(filter(None, sections))


def without_felt(backtest: Backtest) -> str:
    """The warning for live rounds that had nothing newer than their last bulletin."""
    rounds = len({score.slot.start for score in backtest.scores})
    return (
        f"In {backtest.rounds_without_felt:,} of {rounds:,} rounds no felt earthquake was known "
        "since the last bulletin, so those forecasts saw nothing of the last 36 hours or more. "
        "Add telegrams or JMA's intensity database for this period, with `jmafeed import` or "
        "another --catalog."
    )


def _start_format(class_name: str) -> str:
    return "%Y-%m-%d %H:%M" if class_name == HOURLY else "%Y-%m-%d"


def _rounds_table(rows: list[dict[str, Any]], start_format: str) -> str:
    """Every round, or of very many those with the most earthquakes, in time order."""
    observed = {row["round"]: row["observed"] for row in rows}
    if len(observed) <= MAX_LISTED_ROUNDS:
        return _table([_round_row(row, start_format) for row in rows])
    busiest = set(nlargest(BUSIEST_ROUNDS, observed, key=observed.__getitem__))
    table = _table([_round_row(row, start_format) for row in rows if row["round"] in busiest])
    return (
        f"{table}\nThese are the {BUSIEST_ROUNDS} of {len(observed):,} rounds with the most "
        "earthquakes; --json lists all."
    )


def _round_row(row: dict[str, Any], start_format: str) -> dict[str, str]:
    tests = row["tests"]
    return {
        "round": str(row["round"]),
        "start": format(datetime.fromisoformat(row["start"]), start_format),
        "covered": f"{row['covered_share']:.1%}",
        **_totals(row),
        **{f"{name} (tail)": _marked(_tail(tests[name]), tests[name]) for name in ("N", "NB")},
        **{name: _marked(tests[name]["quantile"], tests[name]) for name in ("L", "CL", "M", "S")},
        "gain": _marked(tests["T"]["information_gain"], tests["T"]) if "T" in tests else "",
    }


def _pooled_row(row: dict[str, Any]) -> dict[str, str]:
    t, w = row["tests"]["T"], row["tests"]["W"]
    return {
        "rounds": str(row["rounds"]),
        **_totals(row),
        "rejected by " + "/".join(CONSISTENCY_TESTS): "/".join(
            map(str, row["rounds_rejected"].values())
        ),
        "gain": _marked(row["information_gain"], t),
        "95% interval": "-" if t["lower"] is None else f"{t['lower']:.3f} to {t['upper']:.3f}",
        "round mean": "-" if row["mean_round_gain"] is None else f"{row['mean_round_gain']:.3f}",
        "W (p)": _marked(w["p_value"], w),
    }


def _totals(row: dict[str, Any]) -> dict[str, str]:
    likelihood = row["log_likelihood"]
    return {
        "cell": f"{row['cell_degrees']:g}°×{row['layer_km']:g}km",
        "model": row["model"],
        "expected": f"{row['expected']:.2f}",
        "observed": str(row["observed"]),
        "LL": "-inf" if likelihood is None else f"{likelihood:.2f}",
    }


def _tail(test: dict[str, Any]) -> float | None:
    return None if test["delta1"] is None else min(test["delta1"], test["delta2"])


def _marked(figure: float | None, test: dict[str, Any]) -> str:
    return ("-" if figure is None else f"{figure:.3f}") + ("*" if test["passed"] is False else " ")


def _skipped_lines(backtest: Backtest) -> Iterator[str]:
    """One line for each run of rounds left out for the same kind of reason."""
    rules, shown = class_named(backtest.plan.class_name), _start_format(backtest.plan.class_name)
    reasons = {slot.start: reason for slot, reason in backtest.skipped}

    def run_of(item: tuple[int, datetime]) -> tuple[int, str]:
        index, start = item
        return rules.number_at(start) - index, reasons[start].partition(":")[0]

    for _, run in groupby(enumerate(sorted(reasons)), run_of):
        first, *rest = (start for _, start in run)
        last = rest[-1] if rest else first
        starts = f"{len(rest) + 1} rounds, {first:{shown}} to " if rest else "the round of "
        yield f"Not scored: {starts}{last:{shown}}: {reasons[last]}"


def _table(rows: list[dict[str, str]]) -> str:
    return text_table([list(row.values()) for row in rows], list(rows[0]), "right")
