"""From a fit and the latest earthquakes to the expected number in each cell."""
