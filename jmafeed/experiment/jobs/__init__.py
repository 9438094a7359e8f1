"""What a worker does: fit a model, issue a forecast, score it."""
