"""Reading the Forecast element of an early warning."""

from collections.abc import Callable
from typing import Any

from jmafeed.telegram import terms
from jmafeed.telegram.reading.fields import BODY, Fields, Warnings, label, quote

_NO_UPPER_END = "over"
# A category code's first digit is 1 for a warning; its second is 1 once arrived, and 9 for PLUM.
_WARNING_CODES = ("10", "11", "19")
_ARRIVED_CODES = ("01", "11")
_PLUM_CODES = ("09", "19")


def read_forecast(forecast: Fields, warnings: Warnings) -> dict[str, Any]:
    """The values of a `Forecast`."""
    appendix = forecast.within("Appendix")
    areas = []
    for prefecture in map(Fields, forecast.all(BODY + "Pref")):
        place = {
            "prefecture_code": label(prefecture.text("Code")),
            "prefecture_name": label(prefecture.text("Name")),
        }
        for area in map(Fields, prefecture.all(BODY + "Area")):
            if area.text("Code") is None:
                warnings.append(f"Area {quote(area.text('Name'))} has no Code: passed over")
            else:
                areas.append(_area(area, warnings) | place)

    def code(name: str) -> int | None:
        return warnings.integer(name, appendix.text(name))

    return {
        "max_intensity": _range(forecast, "ForecastInt", warnings.intensity),
        "max_long_period_class": _range(forecast, "ForecastLgInt", warnings.long_period_class),
        "intensity_change_code": code("MaxIntChange"),
        "long_period_change_code": code("MaxLgIntChange"),
        "change_reason_code": code("MaxIntChangeReason"),
        "areas": areas,
    }


def _area(area: Fields, warnings: Warnings) -> dict[str, Any]:
    category = area.within("Category").within("Kind").text("Code")
    return {
        "code": area.text("Code"),
        "name": area.text("Name") or "",
        "category_code": category,
        "warning": category in _WARNING_CODES,
        "plum": category in _PLUM_CODES,
        "arrived": category in _ARRIVED_CODES
        or area.text("Condition") == terms.SHAKING_HAS_ARRIVED,
        "arrival_time": warnings.time("Area/ArrivalTime", area.text("ArrivalTime")),
        "intensity": _range(area, "ForecastInt", warnings.intensity),
        "long_period_class": _range(area, "ForecastLgInt", warnings.long_period_class),
    }


def _range(
    parent: Fields, name: str, read: Callable[[str, str | None], object]
) -> dict[str, Any] | None:
    ends = parent.within(name)
    if not ends:
        return None
    upper = ends.text("To")
    return {
        "lower": read(name, ends.text("From")),
        "upper": None if upper == _NO_UPPER_END else read(name, upper),
        "or_more": upper == _NO_UPPER_END,
    }
