"""Options that every command takes."""


def global_options() -> None:
    """JMA's earthquake telegrams in; a PostgreSQL catalog, events and tested forecasts out."""
