"""A model from another package, held to the same contract wherever it runs."""

import json
from copy import deepcopy
from importlib.metadata import EntryPoint

import numpy as np

from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.grid.gridded import Dense, Parameters, Rates
from jmafeed.forecast.grid.rounds import Round


class InstalledModel:
    """The model gets copies: `past` is a view of a catalog that other forecasts also use.

    Its own exceptions pass through, since their traceback is what its author needs.
    """

    def __init__(self, entry: EntryPoint) -> None:
        self._called = f"the installed model {entry.name!r}"
        try:
            model = entry.load()()
            self._fit, self._forecast = model.fit, model.forecast
        except Exception as error:
            raise ForecastError(f"{self._called} does not load: {error!r}") from error

    def fit(self, past: Hypocentres, round: Round) -> Parameters:
        """Passed through JSON, as a worker stores them."""
        given = self._fit(deepcopy(past), round)
        try:
            parameters = json.loads(json.dumps(given, allow_nan=False, default=_plain))
        except (TypeError, ValueError) as error:
            raise ForecastError(f"`fit` of {self._called} must return JSON: {error}") from None
        if not isinstance(parameters, dict):
            raise ForecastError(f"`fit` of {self._called} must return a dict, even an empty one")
        return parameters

    def forecast(self, past: Hypocentres, round: Round, parameters: Parameters) -> Rates:
        given = self._forecast(deepcopy(past), round, deepcopy(parameters))
        if isinstance(given, Rates):
            return given
        try:
            return Dense(np.array(given, dtype=np.float64))
        except (TypeError, ValueError) as error:
            raise ForecastError(
                f"`forecast` of {self._called} must return an array of rates: {error}"
            ) from None


def _plain(value: object) -> object:
    if isinstance(value, np.ndarray | np.generic):
        return value.tolist()
    raise TypeError(f"it holds a {type(value).__name__}")
