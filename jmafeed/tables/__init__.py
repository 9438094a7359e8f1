"""Reference data that is no earthquake: station positions and named areas."""
