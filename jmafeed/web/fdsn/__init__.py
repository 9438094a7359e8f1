"""FDSN's event service."""
