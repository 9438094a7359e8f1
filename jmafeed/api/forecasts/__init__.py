"""Making, testing and entering forecasts, and running the experiment."""
