"""Forecasts as files and as stored bytes."""
