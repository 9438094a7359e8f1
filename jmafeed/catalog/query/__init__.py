"""Everything that reads the catalog."""
