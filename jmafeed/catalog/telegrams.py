"""The path that 0.1.0 documented for `jmafeed.catalog.write.telegrams`."""

from jmafeed.catalog.write.telegrams import *  # noqa: F403
