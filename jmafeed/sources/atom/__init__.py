"""JMA's public Atom feed."""
