"""JMA earthquake telegrams in; a PostgreSQL catalog, events and tested forecasts out."""
