"""Which rounds are due, and running them."""
