"""Bytes to validated reports. No I/O."""
