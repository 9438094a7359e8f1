"""The settings and the catalog that a command works with."""

import os
from collections.abc import Sequence
from pathlib import Path

from jmafeed.api.data import CatalogData
from jmafeed.api.errors import ArgumentError
from jmafeed.api.filters import flag_of
from jmafeed.bulletin.options import ReadOptions
from jmafeed.service.logs import configure_logging
from jmafeed.settings import Settings, load_settings


def settings() -> Settings:
    """Load the settings, and start logging as they say."""
    # For what is said of the settings themselves.
    configure_logging(os.environ.get("JMAFEED_LOG_FORMAT", "text"), "info")
    loaded = load_settings()
    configure_logging(loaded.log_format, loaded.log_level)
    return loaded


def catalog_data(
    files: Sequence[Path] | None = None, read_options: ReadOptions | None = None
) -> CatalogData:
    """The files of `--catalog`, or else the configured database, whether or not a daemon is up.

    Of the reading flags, `--agency` alone also applies to the database.
    """
    stated = read_options and read_options.model_dump(exclude_defaults=True, exclude={"agency"})
    if stated and not files:
        raise ArgumentError(
            "it says how to read --catalog; for the database, give it to `import`",
            flag_of(next(iter(stated))),
        )
    return CatalogData(settings(), files or (), read_options)
