"""The words, filters and row types that every other package shares."""
