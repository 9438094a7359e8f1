"""JMA's earthquake telegrams in; a PostgreSQL catalog, events and tested forecasts out.

The names in `__all__` are the Python interface. Every other module may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from jmafeed.catalog.event_types import Event
    from jmafeed.events.follow import follow_events
    from jmafeed.telegram.errors import TelegramRejected
    from jmafeed.telegram.parser import parse
    from jmafeed.telegram.reports import (
        EarlyWarning,
        EarthquakeReport,
        Hypocentre,
        HypocentreReport,
        HypocentreUpdate,
        IntensityFlash,
        LongPeriodReport,
        OtherReport,
        RealtimeIntensity,
        Report,
        SeismicReport,
        Station,
    )

__all__ = [
    "EarlyWarning",
    "EarthquakeReport",
    "Event",
    "Hypocentre",
    "HypocentreReport",
    "HypocentreUpdate",
    "IntensityFlash",
    "LongPeriodReport",
    "OtherReport",
    "RealtimeIntensity",
    "Report",
    "SeismicReport",
    "Station",
    "TelegramRejected",
    "follow_events",
    "parse",
]

# Loaded on first use, so that `jmafeed --help` waits for none of them.
_MODULES = dict.fromkeys(__all__, "telegram.reports") | {
    "Event": "catalog.event_types",
    "TelegramRejected": "telegram.errors",
    "follow_events": "events.follow",
    "parse": "telegram.parser",
}


def __getattr__(name: str) -> object:
    if name not in _MODULES:
        raise AttributeError(f"module 'jmafeed' has no attribute {name!r}")
    return getattr(import_module(f"jmafeed.{_MODULES[name]}"), name)
