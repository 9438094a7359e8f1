"""What JMA's notice on VXSE47 promises of it. A telegram that breaks a promise is still kept."""

from bisect import bisect_right
from collections.abc import Mapping, Sequence
from typing import Any

from jmafeed.domain.vocabulary import Intensity
from jmafeed.telegram.reports import EarlyReport, SeismicReport

# A VXSE47 is sent with each forecast. A warning (VXSE43) counts its serials apart.
FORECAST_TYPES = ("VXSE44", "VXSE45")

_CLASSES = list(Intensity)
# The instrumental values at which the classes above 0 begin.
_LEAST_KS = (0.5, 1.5, 2.5, 3.5, 4.5, 5.0, 5.5, 6.0, 6.5)

EarthquakeElement = Mapping[str, Any]


def intensity_of(k: float) -> Intensity:
    """The class of an instrumental intensity.

    >>> [intensity_of(k).value for k in (-0.3, 4.4, 4.5, 5.0, 6.5)]
    ['0', '4', '5-', '5+', '7']
    """
    return _CLASSES[bisect_right(_LEAST_KS, k)]


def intensity_mismatch(intensity: Intensity | None, k: float | None) -> str | None:
    """How a station's `Int` disagrees with its `K`. The notice lets either be missing."""
    if intensity is None or k is None or (expected := intensity_of(k)) is intensity:
        return None
    return f"Int {intensity} disagrees with K {k:g}, which is class {expected}"


def earthquake_element(report: SeismicReport) -> EarthquakeElement | None:
    """All that the `Earthquake` of a VXSE47 or a forecast says, as JSON values. None for others."""
    if not isinstance(report, EarlyReport) or report.type == "VXSE43" or report.cancelled:
        return None
    return {
        name: value
        for part in filter(None, (report.hypocentre, report.accuracy))
        for name, value in part.model_dump(mode="json", exclude_defaults=True).items()
    }


def earthquake_mismatch(
    stated: EarthquakeElement, forecasts: Sequence[EarthquakeElement]
) -> str | None:
    """How a VXSE47's `Earthquake` differs from those of the forecasts with its serial.

    A forecast can come in two types and be corrected, so it is enough to equal one of them.
    """
    differences = [
        sorted(name for name in {*stated, *forecast} if stated.get(name) != forecast.get(name))
        for forecast in forecasts
    ]
    if not differences or not all(differences):
        return None
    fewest = min(differences, key=lambda names: (len(names), names))
    return f"Earthquake differs from that of the forecast with this serial in {', '.join(fewest)}"
