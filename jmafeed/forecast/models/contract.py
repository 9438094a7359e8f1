"""What a forecast model is, and the checks that hold a user's model to it."""

import json
from collections.abc import Callable
from copy import deepcopy
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import ArrayLike

from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.grid.gridded import Dense, Parameters, Rates
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models.past import Past


class Model(Protocol):
    """A forecast model: any object with these two methods. It need not inherit from this class.

    `Past` and `Round` describe what the methods are given. Each must give the same result for the
    same input. They may run in different processes, so `fit` hands over what it has learned in its
    result, and not on `self`. Either may raise TooLittleCatalog to decline a round.

    An object's forecasts carry its `name` and `version` attributes, if it has them.
    """

    def fit(self, past: Past, round: Round) -> Parameters:
        """The slow step: a dict of JSON or numpy values, even an empty one.

        It may be reused for later rounds of the same region and class.
        """

    def forecast(self, past: Past, round: Round, parameters: Parameters) -> Rates | ArrayLike:
        """The quick step: the number of earthquakes expected in the whole window.

        The array has `len(round.region)` rows and `len(round.magnitudes)` columns. `past` may be
        newer than what `parameters` were fitted to.
        """


class ReadyModel(Model, Protocol):
    """A model whose results need no conversion: a built-in one, or a `CheckedModel`."""

    def forecast(self, past: Past, round: Round, parameters: Parameters) -> Rates: ...


class Package(NamedTuple):
    """What a model's forecasts are credited to. A new version makes its stored fits stale."""

    name: str
    version: str


class NamedModel(NamedTuple):
    """A model, however it was given. `create` returns it, ready for one fit or forecast."""

    name: str
    create: Callable[[], ReadyModel]
    package: Package


class CheckedModel:
    """A user's model. It gets copies: `past` is a view of a catalog that other forecasts also use.

    Its own exceptions pass through, since their traceback is what its author needs.
    """

    def __init__(self, name: str, model: Any) -> None:
        self._called = f"the model {name!r}"
        for method in ("fit", "forecast"):
            if not callable(getattr(model, method, None)):
                raise ForecastError(f"{self._called} does not load: it has no `{method}` method")
        self._fit, self._forecast = model.fit, model.forecast

    def fit(self, past: Past, round: Round) -> Parameters:
        """Passed through JSON, as a worker stores them."""
        given = self._fit(deepcopy(past), round)
        try:
            parameters = json.loads(json.dumps(given, allow_nan=False, default=_plain))
        except (TypeError, ValueError) as error:
            raise ForecastError(f"`fit` of {self._called} must return JSON: {error}") from None
        if not isinstance(parameters, dict):
            raise ForecastError(f"`fit` of {self._called} must return a dict, even an empty one")
        return parameters

    def forecast(self, past: Past, round: Round, parameters: Parameters) -> Rates:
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
