"""Following the event log, and one module for each sink."""
