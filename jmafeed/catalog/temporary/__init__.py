"""Catalogs that last for one question: of some files, or of the telegrams issued by some time."""
