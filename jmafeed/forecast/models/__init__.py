"""The forecast models."""

from jmafeed.forecast.models.contract import Model
from jmafeed.forecast.models.registry import fit_model, make_forecast, model_named

__all__ = ["Model", "fit_model", "make_forecast", "model_named"]
