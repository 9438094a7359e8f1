"""One module for each way that bytes arrive."""
