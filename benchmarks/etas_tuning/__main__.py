"""Choose the constants of `etas`, or show what each of its ingredients adds.

python -m benchmarks.etas_tuning [--steps N] [--updates]

Each step of the search starts from the last, and the first from the constants in use. The result
is printed, to be copied into jmafeed/forecast/models/etas/constants.py. --updates scores the
worker's updates after large earthquakes instead, with several backlogs of telegrams.
"""

import argparse
from dataclasses import asdict, replace

import numpy as np

from benchmarks.etas_tuning.scoring import Scorer
from benchmarks.etas_tuning.search import Objective, moved
from benchmarks.etas_tuning.studies import daily_list, inland_list, studies
from benchmarks.etas_tuning.updates import Updates, one_at_a_time
from benchmarks.scratch import real
from jmafeed.forecast.models.etas.constants import CHOSEN
from jmafeed.forecast.models.etas.fitting import MIN_TRIGGER_MAGNITUDE
from jmafeed.forecast.models.ri import MIN_MAGNITUDE

# The shares of a step that are tried, since the likelihood is far from quadratic.
STRIDES = (0.3, 0.6)
# Beyond this, a place that misses small earthquakes would get too much of the background.
MAX_BACKGROUND_PER_MAGNITUDE = 1.6
# The search's telegrams have no backlog. It is chosen with --updates instead.
NOT_SEARCHED = "telegram_backlog_minutes"
BACKLOGS_MINUTES = (0, 0.5, 1, 2, 4)
# The constants that take each ingredient out.
WITHOUT = {
    "productivity by place and depth": {"productivity_prior": 1e9},
    "kernels that follow a rupture": {"outline_rest": 1e9},
    "a productivity for each sequence": {"sequence_prior": 1e9},
    "telegrams as evidence of it": {"telegram_evidence": 0},
    "compact kernels that widen": {"tail": 1, "drift_km": 0},
}


def show(label, objective, rates):
    figures = (
        f"{group} {gain:.3f} ({ratio:.2f})"
        for group, (gain, ratio) in objective.summary(rates).items()
    )
    print(f"{label:<45}", ", ".join(figures), flush=True)


def improved(objective, constants):
    """The constants after one step of the search."""
    names = [name for name in asdict(constants) if name != NOT_SEARCHED]
    rates = objective.rates(constants)
    step = objective.newton_step(rates, objective.slopes(constants, rates, names))
    tried = [constants, *(moved(constants, names, stride * step) for stride in STRIDES)]
    tried = [
        replace(each, background_per_magnitude=MAX_BACKGROUND_PER_MAGNITUDE)
        if each.background_per_magnitude > MAX_BACKGROUND_PER_MAGNITUDE
        else each
        for each in tried
    ]
    return tried[np.argmax([objective.gains(objective.rates(each)).sum() for each in tried])]


def show_updates(timelines):
    for label, known in (
        ("every felt earthquake", timelines),
        ("one telegram at a time", map(one_at_a_time, timelines)),
    ):
        chosen_on = [Updates(**vars(each)) for each in studies(*known)]
        objective = Objective([Scorer(each, CHOSEN, MIN_TRIGGER_MAGNITUDE) for each in chosen_on])
        for minutes in BACKLOGS_MINUTES:
            rates = objective.rates(replace(CHOSEN, telegram_backlog_minutes=minutes))
            show(f"{label}, backlog {minutes}", objective, rates)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--steps", type=int, default=0, help="of the search; each takes minutes")
    parser.add_argument("--updates", action="store_true")
    arguments = parser.parse_args()
    real("catalogs")
    timelines = daily_list(), inland_list()
    print("Gains over uniform, and in brackets expected over observed")
    if arguments.updates:
        show_updates(timelines)
        return
    chosen_on, constants = studies(*timelines), CHOSEN
    objective = Objective([Scorer(each, constants, MIN_TRIGGER_MAGNITUDE) for each in chosen_on])
    for step in range(arguments.steps):
        constants = improved(objective, constants)
        for scorer in objective.scorers:
            scorer.settle(constants)
        print(f"step {step + 1}:", *(f"{n}={v:.3g}" for n, v in asdict(constants).items()))

    show("the whole model", objective, objective.rates(constants))
    for name, values in WITHOUT.items():
        show(f"without {name}", objective, objective.rates(replace(constants, **values)))
    larger = Objective([Scorer(chosen_on[0], constants, MIN_MAGNITUDE)])
    show("without triggers under M2.5", larger, larger.rates(constants))


if __name__ == "__main__":
    main()
