"""The schema, appending, association and queries: all the SQL."""
