"""The experiment's tables: its queue, forecasts and scores."""
