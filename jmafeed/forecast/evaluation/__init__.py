"""The CSEP tests."""
