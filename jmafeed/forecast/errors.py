"""The ways in which making, reading or testing a forecast can fail."""

from jmafeed.errors import JmafeedError


class ForecastError(JmafeedError):
    """A forecast, or something that it is made from, cannot be used."""


class TooLittleCatalog(ForecastError):
    """A model has too little to learn from. The message says what is missing."""
