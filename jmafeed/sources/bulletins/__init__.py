"""Downloading JMA's bulletins."""
