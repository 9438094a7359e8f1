"""Noting, logging and counting the VXSE47s that depart from JMA's notice."""

import logging
from collections.abc import Sequence
from typing import TypedDict

from prometheus_client import Counter

from jmafeed.database.connections import Connection
from jmafeed.database.statements import statements
from jmafeed.telegram.mismatches import (
    FORECAST_TYPES,
    EarthquakeElement,
    earthquake_mismatch,
    intensity_mismatch,
)
from jmafeed.telegram.reports import SeismicReport

log = logging.getLogger(__name__)
SQL = statements(__file__)

MISMATCHES = Counter(
    "jmafeed_vxse47_mismatches",
    "Live VXSE47 telegrams that failed a check and were kept: `intensity` (Int disagrees with K) "
    "or `earthquake` (it differs from the forecast's).",
    ["check"],
)
_OF_INTENSITY, _OF_EARTHQUAKE = MISMATCHES.labels("intensity"), MISMATCHES.labels("earthquake")


class SameSerial(TypedDict):
    """One of the live VXSE47s and forecasts that share an EventID and a serial."""

    telegram_id: int
    type: str
    earthquake: EarthquakeElement | None
    mismatch: str | None


async def record_mismatches(connection: Connection, telegrams: Sequence[SameSerial]) -> list[str]:
    """Note on each VXSE47 how it differs from its forecast, and return what is newly found.

    Nothing is written while they agree.
    """
    forecasts = [each["earthquake"] or {} for each in telegrams if each["type"] in FORECAST_TYPES]
    found = []
    for each in telegrams:
        if each["type"] == "VXSE47":
            mismatch = earthquake_mismatch(each["earthquake"] or {}, forecasts)
            if mismatch != each["mismatch"]:
                await connection.execute(SQL["note"], each["telegram_id"], mismatch)
            if mismatch and not each["mismatch"]:
                found.append(mismatch)
    return found


def warn_of_mismatches(report: SeismicReport, of_earthquake: Sequence[str]) -> None:
    """Log and count a new report's own mismatches, and those that it showed in a VXSE47."""
    found = [(_OF_EARTHQUAKE, mismatch) for mismatch in of_earthquake]
    if report.type == "VXSE47" and report.warnings:
        stations = [
            f"station {station.code!r}: {mismatch}"
            for station in report.stations
            if (mismatch := intensity_mismatch(station.intensity, station.k))
        ]
        if stations:
            found.append((_OF_INTENSITY, f"{stations[0]} ({len(stations)} in all)"))
    for counter, mismatch in found:
        counter.inc()
        log.warning("VXSE47 %r, serial %s: %s", report.jma_event_id, report.serial, mismatch)
