"""The path that 0.1.0 documented for `jmafeed.catalog.association.revision`."""

from jmafeed.catalog.association.revision import *  # noqa: F403
