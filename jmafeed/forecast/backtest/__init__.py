"""Running past rounds as if each were still to come."""
