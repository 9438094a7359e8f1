"""The chance of an earthquake in any area and window, and how many there may be."""
