"""Finding a model by its name, and running it."""

import re
from collections.abc import Callable
from functools import partial
from importlib.metadata import entry_points, version
from pkgutil import resolve_name

from jmafeed.domain.hypocentres import Hypocentres
from jmafeed.forecast.errors import ForecastError
from jmafeed.forecast.grid.gridded import GriddedForecast, Parameters
from jmafeed.forecast.grid.rounds import Round
from jmafeed.forecast.models import user_models
from jmafeed.forecast.models.contract import Model, NamedModel, Package, ReadyModel
from jmafeed.forecast.models.past import Past
from jmafeed.forecast.models.ri import RelativeIntensity

ENTRY_POINT_GROUP = "jmafeed.models"
# The model that gains are measured over.
BASELINE = "uniform"

# Written like entry points, so that a model's imports are paid for only when it is used.
BUILT_IN = {
    "uniform": "jmafeed.forecast.models.ri:Uniform",
    "etas": "jmafeed.forecast.models.etas.model:Etas",
    "hist-etas": "jmafeed.forecast.models.hist_etas.model:HistEtas",
}

RI_NAME = re.compile(r"ri(?P<radius_km>[0-9]{1,4}(\.[0-9]+)?)k(?P<fit_b>-fitb)?")

JMAFEED = Package("jmafeed", version("jmafeed"))

# A name, `module:Class`, an object or its class, or the result of `resolve_model`.
ModelLike = str | Model | type[Model] | NamedModel


def resolve_model(model: ModelLike) -> NamedModel:
    """Find a model without running it. Raises ForecastError if there is none of that name."""
    if isinstance(model, NamedModel):
        return model
    if not isinstance(model, str):
        return user_models.from_object(model)
    if _is_built_in(model):
        return NamedModel(model, _built_in(model), JMAFEED)
    installed = entry_points(group=ENTRY_POINT_GROUP)
    if model in installed.names:
        return user_models.from_entry_point(installed[model], JMAFEED)
    if ":" in model:
        return user_models.from_import_path(model)
    known = [*BUILT_IN, "ri10k (or any radius)", "ri10k-fitb", *installed.names]
    raise ForecastError(
        f"there is no model {model!r}; choose from {', '.join(known)}, or write module:Class"
    )


def normalize_model_name(name: str) -> str:
    """The papers write RI10K and ETAS. Any other model's name is taken as it is."""
    return name.lower() if _is_built_in(name.lower()) else name


def is_model_name(text: str) -> bool:
    """Whether the text names a model, or has the form module:Class."""
    return (
        _is_built_in(text.lower())
        or text in entry_points(group=ENTRY_POINT_GROUP).names
        or bool(user_models.IMPORT_PATH.fullmatch(text))
    )


def model_named(name: ModelLike) -> ReadyModel:
    """The model itself. Raises ForecastError if there is none, or it does not load."""
    return resolve_model(name).create()


def fit_model(name: ModelLike, catalog: Hypocentres, round: Round) -> Parameters:
    """Fit a model to what `catalog` holds from before the round."""
    return model_named(name).fit(Past.of(catalog, round.window.start), round)


def make_forecast(
    name: ModelLike, catalog: Hypocentres, round: Round, parameters: Parameters | None = None
) -> GriddedForecast:
    """Forecast a round from what `catalog` holds from before it, fitting first if need be."""
    named = resolve_model(name)
    model, past = named.create(), Past.of(catalog, round.window.start)
    if parameters is None:
        parameters = model.fit(past, round)
    rates = model.forecast(past, round, parameters)
    author, version = named.package
    return GriddedForecast(named.name, round, rates, parameters, version, author)


def _built_in(name: str) -> Callable[[], ReadyModel]:
    if match := RI_NAME.fullmatch(name):
        return partial(RelativeIntensity, float(match["radius_km"]), fit_b=bool(match["fit_b"]))
    factory: Callable[[], ReadyModel] = resolve_name(BUILT_IN[name])
    return factory


def _is_built_in(name: str) -> bool:
    return name in BUILT_IN or bool(RI_NAME.fullmatch(name))
