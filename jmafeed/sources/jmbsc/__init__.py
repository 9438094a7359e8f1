"""JMA's own subscription, which JMBSC delivers by the JMA socket procedure."""
