"""Lists of focal mechanisms in fixed columns."""
