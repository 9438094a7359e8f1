"""Bulletins that are tables of delimited text."""
