"""The private PostgreSQL that runs when no other is configured."""
