"""Great earthquakes that recur on one source: their probability, and their place in a forecast."""
