"""The types of a gridded forecast, at the path from which 0.1.0's models import them."""

from jmafeed.forecast.grid.gridded import Dense, Factored, GriddedForecast, Parameters, Rates

__all__ = ["Dense", "Factored", "GriddedForecast", "Parameters", "Rates"]
