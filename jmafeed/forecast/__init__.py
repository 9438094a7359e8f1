"""Regions, models, ForecastML and the CSEP tests."""
