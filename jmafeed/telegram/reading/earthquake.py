"""Reading the Earthquake element: the hypocentre, and how far it can be believed."""

from datetime import datetime, timedelta
from typing import Any

from jmafeed.telegram import terms
from jmafeed.telegram.reading.coordinates import Position, read_position
from jmafeed.telegram.reading.document import Element
from jmafeed.telegram.reading.fields import Fields, Warnings, fold, quote, tidy
from jmafeed.telegram.values import Accuracy, Hypocentre

_COORDINATE = f"{{{terms.ELEMENT_NAMESPACE}}}Coordinate"
_MAGNITUDE = f"{{{terms.ELEMENT_NAMESPACE}}}Magnitude"
_DEGREES_AND_MINUTES = fold(terms.DEGREES_AND_MINUTES)
_OVER_MAGNITUDE_8 = fold(terms.OVER_MAGNITUDE_8)

_ONE_STATION_RANK = 1
_NOT_CALCULATED_RANK = 8
_PLACEHOLDER_MAGNITUDE = 1.0
_DEEPEST_KM = 700
# The largest earthquake ever recorded had 9.5; an early warning has stated 9.9.
_SMALLEST_MAGNITUDE, _LARGEST_MAGNITUDE = -3.0, 9.5
# A placeholder's origin time can be a little after the telegram's own.
_CLOCK_SLACK = timedelta(minutes=2)


def read_earthquake(
    earthquake: Fields, issued_at: datetime, early: bool, warnings: Warnings
) -> tuple[Hypocentre, Accuracy | None]:
    hypocenter = earthquake.within("Hypocenter")
    area = hypocenter.within("Area")
    accuracy = _accuracy(hypocenter.within("Accuracy"), warnings) if early else None
    origin_time = warnings.time("OriginTime", earthquake.text("OriginTime"))
    if origin_time is not None and origin_time > issued_at + _CLOCK_SLACK:
        warnings.append(f"OriginTime {origin_time.isoformat()} is after the telegram was issued")
    agency = hypocenter.text("Source")
    values = {
        "origin_time": origin_time,
        "arrival_time": warnings.time("ArrivalTime", earthquake.text("ArrivalTime")),
        "region_name": area.text("Name"),
        "region_code": area.text("Code"),
        "short_region_name": area.text("ReduceName"),
        "short_region_code": area.text("ReduceCode"),
        "detailed_region_name": area.text("DetailedName"),
        "detailed_region_code": area.text("DetailedCode"),
        "relative_location": area.text("NameFromMark"),
        "land_or_sea": terms.LAND_OR_SEA.get(area.text("LandOrSea")),
        "agency": agency and fold(agency),
        **_location(area.all(_COORDINATE), warnings),
        **_magnitude(earthquake.all(_MAGNITUDE), warnings),
    }
    no_magnitude = {"magnitude": None, "magnitude_type": None, "magnitude_note": "placeholder"}
    if _is_placeholder(earthquake, accuracy, early, warnings):
        values |= no_magnitude | {
            "placeholder": True,
            "assumed_latitude": values.pop("latitude", None),
            "assumed_longitude": values.pop("longitude", None),
            "location_note": "placeholder",
            "depth_km": None,
            "depth_note": "placeholder",
        }
    elif (
        accuracy is not None
        and accuracy.magnitude_rank == _NOT_CALCULATED_RANK
        and values.get("magnitude") == _PLACEHOLDER_MAGNITUDE
    ):
        values |= no_magnitude
    return Hypocentre.model_validate(values), accuracy


def _is_placeholder(
    earthquake: Fields, accuracy: Accuracy | None, early: bool, warnings: Warnings
) -> bool:
    condition = earthquake.text("Condition")
    if condition is not None:
        if terms.ASSUMED_HYPOCENTRE in condition:
            return True
        warnings.append(f"Earthquake/Condition {quote(condition)} is not known")
    if not early:
        return False
    # The level method has no Condition. One station alone is no sign: it can give a real estimate.
    accuracy = accuracy or Accuracy()
    return (accuracy.epicentre_rank or 0) <= _ONE_STATION_RANK and (
        earthquake.text("OriginTime") is None or accuracy.magnitude_rank == _NOT_CALCULATED_RANK
    )


def _accuracy(accuracy: Fields, warnings: Warnings) -> Accuracy | None:
    if not accuracy:
        return None

    def rank(name: str, attribute: str = "rank") -> int | None:
        return warnings.integer(f"{name} {attribute}", accuracy.attribute(name, attribute))

    count = "NumberOfMagnitudeCalculation"
    return Accuracy(
        epicentre_rank=rank("Epicenter"),
        epicentre_rank2=rank("Epicenter", "rank2"),
        depth_rank=rank("Depth"),
        magnitude_rank=rank("MagnitudeCalculation"),
        magnitude_station_count=warnings.integer(count, accuracy.text(count)),
    )


def _location(coordinates: list[Element], warnings: Warnings) -> dict[str, Any]:
    # VXSE61 states a rounded coordinate beside the precise one. Only `type` tells them apart.
    coordinates.sort(key=lambda each: _DEGREES_AND_MINUTES not in fold(each.get("type", "")))
    note = "unknown"
    for coordinate in coordinates:
        text = tidy(coordinate.text)
        if text is None:
            continue
        if position := read_position(fold(text)):
            return {
                "latitude": position.latitude,
                "longitude": position.longitude,
                "datum": _datum(tidy(coordinate.get("datum")), warnings),
                "depth_km": position.depth_km,
                "depth_note": _depth_note(position, warnings),
            }
        warnings.unreadable("Coordinate", text, "a position")
        note = "unreadable"
    return {"location_note": note, "depth_note": note}


def _datum(text: str | None, warnings: Warnings) -> str | None:
    if text is None or text == terms.WORLD_DATUM:
        return "world"
    if text == terms.TOKYO_DATUM:
        return "tokyo"
    warnings.append(f"datum {quote(text)} is not known")
    return None


def _depth_note(position: Position, warnings: Warnings) -> str | None:
    if position.depth_km is None:
        return "unknown"
    if not 0 <= position.depth_km <= _DEEPEST_KM:
        warnings.append(f"depth {position.depth_km:g} km is implausible")
    return {0.0: "very_shallow", _DEEPEST_KM: "700_km_or_more"}.get(position.depth_km)


def _magnitude(elements: list[Element], warnings: Warnings) -> dict[str, Any]:
    if not elements:
        return {"magnitude_note": "unknown"}
    element = elements[0]
    text = tidy(element.text)
    magnitude = warnings.number("Magnitude", text)
    note = None
    if magnitude is not None:
        if not _SMALLEST_MAGNITUDE <= magnitude <= _LARGEST_MAGNITUDE:
            warnings.append(f"magnitude {magnitude:g} is implausible")
    elif _OVER_MAGNITUDE_8 in fold(element.get("description", "")):
        note = "over_8"
    else:
        note = "unknown" if text in (None, "NaN", terms.UNKNOWN) else "unreadable"
    return {
        "magnitude": magnitude,
        "magnitude_type": tidy(element.get("type")),
        "magnitude_note": note,
    }
