"""The `hist-etas` model."""

from dataclasses import fields

import numpy as np

from jmafeed.domain.hypocentres import Floats, Hypocentres
from jmafeed.forecast.grid.gridded import Factored, Parameters
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models.etas.fitting import Learning
from jmafeed.forecast.models.etas.model import forecast_from
from jmafeed.forecast.models.etas.productivity import Productivity
from jmafeed.forecast.models.fit_progress import report_fit
from jmafeed.forecast.models.hist_etas.estimation import Estimation
from jmafeed.forecast.models.hist_etas.field import Field
from jmafeed.forecast.models.hist_etas.fitted import HistFitted

# A pass chooses the weights once, and takes several steps with them. The first passes also fit
# the parameters that do not vary, and the last ones the decay.
PASSES = 6
STEPS_EACH_PASS = 3
PASSES_WITH_ONE_P = 3


class HistEtas:
    def fit(self, past: Hypocentres, round: Round) -> Parameters:
        learning = Learning.of(past, round)
        return fitted_of(learning, estimated(learning)).to_parameters()

    def forecast(self, past: Hypocentres, round: Round, parameters: Parameters) -> Factored:
        return forecast_from(HistFitted.from_parameters(parameters), past, round)


def estimated(learning: Learning) -> Estimation:
    report_fit("fitting hist-etas: the same parameters everywhere", 0)
    estimation = Estimation(learning)
    for done in range(PASSES):
        report_fit(f"fitting hist-etas: pass {done + 1} of {PASSES}", (done + 1) / (PASSES + 1))
        if 0 < done < PASSES_WITH_ONE_P:
            estimation.improve_constants()
        if done >= PASSES_WITH_ONE_P:
            estimation.improve_decay(choose_weight=True)
        for step in range(STEPS_EACH_PASS):
            choose_weight = step == 0 and (done <= PASSES_WITH_ONE_P or done == PASSES - 1)
            estimation.improve_background(choose_weight=choose_weight)
            estimation.improve_productivity(choose_weight=choose_weight)
    return estimation


def fitted_of(learning: Learning, estimation: Estimation) -> HistFitted:
    """The functions as one value for each cell, which is all that a forecast needs."""
    space, found = estimation.space, estimation.estimate()

    def factors(field: Field) -> Floats:
        return space.by_cell(np.exp(estimation.background.at_places(field.values)))

    productivity = factors(estimation.productivity) / estimation.mean_productivity_factor
    background = space.by_cell(estimation.background_by_box)
    background /= background.sum()
    shared = learning.assembled(
        found,
        Productivity(productivity, None, found.background_chance),
        # The mesh has sharp peaks at past earthquakes, and larger ones often fall just beside
        # them. Its mean with the kernel estimate of `etas` forecasts better than it does alone.
        (background + learning.background_map(found.background_chance)) / 2,
    )
    return HistFitted(
        **{each.name: getattr(shared, each.name) for each in fields(shared)},
        mesh_background_map=background,
        decay_map=factors(estimation.decay),
        smoothness={
            "background": estimation.background.weight,
            "productivity": estimation.productivity.weight,
            "p": estimation.decay.weight,
        },
        vertices=len(estimation.mesh),
    )
