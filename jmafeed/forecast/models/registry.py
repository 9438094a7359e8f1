"""What a forecast model is, and the models by name."""

import re
from importlib import import_module
from importlib.metadata import entry_points, version
from typing import NamedTuple, Protocol, cast

from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.grid.gridded import GriddedForecast, Parameters, Rates
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models.installed import InstalledModel
from jmafeed.forecast.models.learning import before
from jmafeed.forecast.models.ri import RelativeIntensity, Uniform

ENTRY_POINT_GROUP = "jmafeed.models"

# Written like entry points, so that a model's imports are paid for only when it is used.
BUILT_IN = {"etas": "jmafeed.forecast.models.etas.model:Etas"}

RI_NAME = re.compile(r"ri(?P<radius_km>[0-9]{1,4}(\.[0-9]+)?)k(?P<fit_b>-fitb)?")


class Model(Protocol):
    """`past` ends before the round starts. Both steps give the same result for the same input."""

    def fit(self, past: Hypocentres, round: Round) -> Parameters:
        """The slow step. Its result may be reused for later rounds of the same region and class."""

    def forecast(self, past: Hypocentres, round: Round, parameters: Parameters) -> Rates:
        """The quick step. `past` may be newer than what `parameters` were fitted to."""


class Package(NamedTuple):
    name: str
    version: str


JMAFEED = Package("jmafeed", version("jmafeed"))


def model_named(name: str) -> Model:
    if name == "uniform":
        return Uniform()
    if match := RI_NAME.fullmatch(name):
        return RelativeIntensity(float(match["radius_km"]), fit_b=bool(match["fit_b"]))
    if name in BUILT_IN:
        module, _, factory = BUILT_IN[name].partition(":")
        return cast(Model, getattr(import_module(module), factory)())
    installed = entry_points(group=ENTRY_POINT_GROUP)
    if name not in installed.names:
        known = ["uniform", "ri10k (or any radius)", "ri10k-fitb", *BUILT_IN, *installed.names]
        raise ForecastError(f"there is no model {name!r}; choose from {', '.join(known)}")
    return InstalledModel(installed[name])


def normalize_model_name(name: str) -> str:
    """The papers write RI10K and ETAS. An installed model's name is taken as it is."""
    return name.lower() if _is_built_in(name.lower()) else name


def package_of(name: str) -> Package:
    """What a model's forecasts are credited to, and whose upgrade makes its fits stale."""
    installed = () if _is_built_in(name) else entry_points(group=ENTRY_POINT_GROUP, name=name)
    for entry in installed:
        if entry.dist:
            return Package(entry.dist.name, entry.dist.version)
    return JMAFEED


def fit_model(name: str, catalog: Hypocentres, round: Round) -> Parameters:
    """Fit a model to what `catalog` holds from before the round."""
    return model_named(name).fit(before(catalog, round.window.start), round)


def make_forecast(
    name: str, catalog: Hypocentres, round: Round, parameters: Parameters | None = None
) -> GriddedForecast:
    """Forecast a round from what `catalog` holds from before it, fitting first if need be."""
    model = model_named(name)
    past = before(catalog, round.window.start)
    if parameters is None:
        parameters = model.fit(past, round)
    rates = model.forecast(past, round, parameters)
    package = package_of(name)
    return GriddedForecast(name, round, rates, parameters, package.version, author=package.name)


def _is_built_in(name: str) -> bool:
    return name == "uniform" or name in BUILT_IN or bool(RI_NAME.fullmatch(name))
