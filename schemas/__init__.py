"""The published contracts, and the program that writes them from the code."""
