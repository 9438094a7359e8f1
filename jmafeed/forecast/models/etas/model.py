"""The `etas` model."""

import numpy as np

from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.forecast.errors import ForecastError, TooLittleCatalog
from jmafeed.forecast.grid.gridded import Factored, Parameters
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.grid.schedule import Window
from jmafeed.forecast.models.etas import background, magnitudes
from jmafeed.forecast.models.etas.estimation import estimate
from jmafeed.forecast.models.etas.expectation import expected_counts
from jmafeed.forecast.models.etas.fitted import Fitted
from jmafeed.forecast.models.etas.plane import Plane
from jmafeed.forecast.models.etas.quakes import Quakes, with_missed
from jmafeed.forecast.models.learning import HOW_TO_IMPORT, CoveredTime, learning_set
from jmafeed.forecast.models.ri import LEARN_FROM, MIN_MAGNITUDE

# Fewer cannot settle eight parameters and a map.
MIN_EARTHQUAKES = 100


class Etas:
    def fit(self, past: Hypocentres, round: Round) -> Parameters:
        cut_off, earthquakes, covered = _learning_period(past, round)
        plane = Plane(round.region)
        quakes = _quakes(plane, past, cut_off)
        listed = covered.holds(quakes.time_s)
        learned = quakes.take(listed)
        targets = learned.take(plane.inside(learned.x_km, learned.y_km))

        # Felt earthquakes between bulletins trigger others, but would bias the map towards land.
        spreads = background.spreads_km2(quakes)
        smoother = background.held_out_smoother(plane, quakes, spreads)
        found = estimate(quakes, covered, plane.inside, lambda chance: smoother(chance * listed))
        chance = found.background_chance * listed
        productivity = found.triggering.productivity(targets.excess)
        return Fitted(
            min_magnitude=cut_off,
            earthquakes=earthquakes,
            earthquakes_per_day=float(targets.count.sum()) / covered.days,
            background_per_day=found.background_per_day,
            triggering=found.triggering,
            mean_productivity=float(np.average(productivity, weights=targets.count)),
            b_value=magnitudes.b_value_above_anchor(targets, cut_off),
            background_map=background.background_map(plane, quakes, spreads, chance),
            anchor_share_map=magnitudes.share_above_anchor(plane, learned, cut_off),
        ).to_parameters()

    def forecast(self, past: Hypocentres, round: Round, parameters: Parameters) -> Factored:
        fitted = Fitted.from_parameters(parameters)
        if len(fitted.background_map) != len(round.region):
            raise ForecastError(f"these etas parameters were not fitted for {round.region.label}")
        cut_off, plane = fitted.min_magnitude, Plane(round.region)
        _, covered = learning_set(past, round.region, cut_off, _period(round))
        counts = expected_counts(
            plane, _quakes(plane, past, cut_off), covered, round.window, fitted
        )
        shares = magnitudes.bin_shares(round.magnitudes, fitted.b_value, cut_off)
        return Factored(counts * fitted.anchor_share_map, shares)


def _period(round: Round) -> Window:
    return Window(LEARN_FROM, round.window.start)


def _quakes(plane: Plane, past: Hypocentres, cut_off: float) -> Quakes:
    recent = past.where(slice(int(np.searchsorted(past.time_s, LEARN_FROM.timestamp())), None))
    return with_missed(plane.quakes(recent, cut_off), cut_off)


def _learning_period(past: Hypocentres, round: Round) -> tuple[float, int, CoveredTime]:
    """The lowest cut-off that the bulletins allow, their earthquakes above it, and their time."""
    limits = (float(np.ceil(10 * (each.min_magnitude or 0) - 1e-6)) / 10 for each in past.coverage)
    refusals = []
    for cut_off in sorted({MIN_MAGNITUDE, *(max(MIN_MAGNITUDE, limit) for limit in limits)}):
        try:
            learned, covered = learning_set(past, round.region, cut_off, _period(round))
        except TooLittleCatalog as refusal:
            refusals.append(refusal)
            continue
        if len(learned) >= MIN_EARTHQUAKES:
            return cut_off, len(learned), covered
        refusals.append(
            TooLittleCatalog(
                f"too little catalog: the {covered.days:.0f} covered days hold {len(learned)} "
                f"earthquakes of M{cut_off:g} and above in {round.region.label}, and etas needs "
                f"at least {MIN_EARTHQUAKES}. {HOW_TO_IMPORT}"
            )
        )
    raise refusals[0]
