"""Working out what a bulletin is complete for."""
