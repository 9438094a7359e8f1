"""The path that 0.1.0 documented for `jmafeed.catalog.association.dossier`."""

from jmafeed.catalog.association.dossier import *  # noqa: F403
