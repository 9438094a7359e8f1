"""Choose the constants of `etas` on earthquakes before August 2023."""
