"""The `etas` model."""

from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.grid.gridded import Factored, Parameters
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models.etas import magnitudes
from jmafeed.forecast.models.etas.constants import CHOSEN, Constants
from jmafeed.forecast.models.etas.fitted import Fitted
from jmafeed.forecast.models.etas.fitting import Learning, period_before
from jmafeed.forecast.models.etas.forecasting import history
from jmafeed.forecast.models.etas.forecasting.expectation import Forecaster
from jmafeed.forecast.models.etas.plane import plane_of
from jmafeed.forecast.models.learning import enough_covered_time
from jmafeed.seismicity.period import DAY_S


class Etas:
    def fit(self, past: Hypocentres, round: Round) -> Parameters:
        return Learning.of(past, round).fitted().to_parameters()

    def forecast(self, past: Hypocentres, round: Round, parameters: Parameters) -> Factored:
        return forecast_from(Fitted.from_parameters(parameters), past, round)


def forecast_from(
    fitted: Fitted, past: Hypocentres, round: Round, constants: Constants = CHOSEN
) -> Factored:
    """The forecast of a fit, which may be one whose parameters vary from parent to parent."""
    if len(fitted.background_map) != len(round.region):
        raise ForecastError(f"these etas parameters were not fitted for {round.region.label}")
    covered = enough_covered_time(past, round.region, fitted.min_magnitude, period_before(round))
    forecaster = Forecaster(plane_of(round.region), fitted, constants)
    split = history.split_for(round.window)
    sources = forecaster.sources(
        history.recent_quakes(forecaster, past, split),
        covered,
        history.settled_rate(forecaster, past, covered, split),
        round.window.start.timestamp() / DAY_S,
        round.window.days,
    )
    shares = magnitudes.bin_shares(round.magnitudes, fitted.b_value, fitted.min_magnitude)
    return Factored(forecaster.expected(sources), shares)
