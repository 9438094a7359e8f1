"""The earthquake catalog: writing it, reading it, and its log of events."""
