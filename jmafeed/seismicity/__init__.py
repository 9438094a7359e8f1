"""Statistics of a catalog."""
