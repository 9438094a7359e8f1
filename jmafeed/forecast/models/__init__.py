"""The forecast models."""

from jmafeed.forecast.models.registry import Model, fit_model, make_forecast, model_named

__all__ = ["Model", "fit_model", "make_forecast", "model_named"]
