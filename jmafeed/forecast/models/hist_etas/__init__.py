"""Hierarchical ETAS: `etas` with parameters that vary from place to place (Ogata 2004, 2011)."""
