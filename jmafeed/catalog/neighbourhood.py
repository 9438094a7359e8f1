"""The path that 0.1.0 documented for `jmafeed.catalog.write.neighbourhood`."""

from jmafeed.catalog.write.neighbourhood import *  # noqa: F403
