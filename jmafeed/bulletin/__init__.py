"""Hypocentre files to origins."""
