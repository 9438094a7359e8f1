"""JMA's earthquake telegrams in; a PostgreSQL catalog, events and tested forecasts out.

The names in `__all__` are the Python interface. Every other module may change between releases.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from jmafeed.api.catalog import Catalog, open_catalog
    from jmafeed.api.errors import ArgumentError
    from jmafeed.api.forecasts.renewal import renewal
    from jmafeed.api.forecasts.report import ScoreReport
    from jmafeed.catalog.event_types import Event
    from jmafeed.domain.vocabulary import Intensity, Kind, Quality
    from jmafeed.errors import JmafeedError
    from jmafeed.events.follow import follow_events
    from jmafeed.forecast.errors import ForecastError, TooLittleCatalog
    from jmafeed.forecast.grid.gridded import GriddedForecast
    from jmafeed.forecast.grid.rounds import Round
    from jmafeed.forecast.models.contract import Model
    from jmafeed.forecast.models.past import Past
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
    from jmafeed.telegram.terms import InfoType, Status

__version__: str

__all__ = [
    "ArgumentError",
    "Catalog",
    "EarlyWarning",
    "EarthquakeReport",
    "Event",
    "ForecastError",
    "GriddedForecast",
    "Hypocentre",
    "HypocentreReport",
    "HypocentreUpdate",
    "InfoType",
    "Intensity",
    "IntensityFlash",
    "JmafeedError",
    "Kind",
    "LongPeriodReport",
    "Model",
    "OtherReport",
    "Past",
    "Quality",
    "RealtimeIntensity",
    "Report",
    "Round",
    "ScoreReport",
    "SeismicReport",
    "Station",
    "Status",
    "TelegramRejected",
    "TooLittleCatalog",
    "follow_events",
    "open_catalog",
    "parse",
    "renewal",
]

# Loaded on first use, so that `jmafeed --help` waits for none of them.
_MODULES = dict.fromkeys(__all__, "telegram.reports") | {
    "ArgumentError": "api.errors",
    "Catalog": "api.catalog",
    "InfoType": "telegram.terms",
    "Intensity": "domain.vocabulary",
    "JmafeedError": "errors",
    "Kind": "domain.vocabulary",
    "Quality": "domain.vocabulary",
    "Status": "telegram.terms",
    "ForecastError": "forecast.errors",
    "TooLittleCatalog": "forecast.errors",
    "GriddedForecast": "forecast.grid.gridded",
    "Model": "forecast.models.contract",
    "Past": "forecast.models.past",
    "Round": "forecast.grid.rounds",
    "ScoreReport": "api.forecasts.report",
    "renewal": "api.forecasts.renewal",
    "open_catalog": "api.catalog",
    "Event": "catalog.event_types",
    "TelegramRejected": "telegram.errors",
    "follow_events": "events.follow",
    "parse": "telegram.parser",
}


def __getattr__(name: str) -> object:
    if name == "__version__":
        return import_module("importlib.metadata").version("jmafeed")
    if name not in _MODULES:
        raise AttributeError(f"module 'jmafeed' has no attribute {name!r}")
    return getattr(import_module(f"jmafeed.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
