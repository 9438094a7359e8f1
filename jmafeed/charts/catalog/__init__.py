"""Charts of a selection of earthquakes."""
