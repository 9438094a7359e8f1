"""Charts of what stations observed."""
