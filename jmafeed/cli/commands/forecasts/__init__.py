"""The commands that make, test and list forecasts."""
