"""Charts of forecasts and their tests."""
