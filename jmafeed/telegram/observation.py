"""Reading the Observation element: regions and stations. Most of the parsing time is spent here."""

from typing import Any

from jmafeed.telegram import terms
from jmafeed.telegram.document import Element
from jmafeed.telegram.fields import BODY, INTENSITIES, Fields, Warnings, fold, quote, tidy

Row = dict[str, Any]

_LEVELS = {
    BODY + "Pref": "prefectures",
    BODY + "Area": "areas",
    BODY + "City": "cities",
    BODY + "IntensityStation": "stations",
}
_NOT_RECEIVED = fold(terms.NOT_RECEIVED)
_BANDS = ("1", "2", "3", "4", "5", "6", "7")
# Intensity 7 starts at 6.5, and noise on a quiet day is about -3.
_LOWEST_K, _HIGHEST_K = -10, 10


def read_observation(observation: Element, warnings: Warnings) -> dict[str, list[Row]]:
    """The values of each prefecture, area, city and station, in the telegram's order."""
    rows: dict[str, list[Row]] = {level: [] for level in _LEVELS.values()}
    codes = {}
    for element in observation.iter(*_LEVELS):
        level = _LEVELS[str(element.tag)]
        fields = Fields(element)
        code = codes[element] = fields.text("Code")
        if code is None:
            warnings.append(f"{quote(fields.text('Name'))} has no Code: passed over")
            continue
        row: Row = {"code": code, "name": fields.text("Name") or ""}
        row["parent_code"] = codes.get(element.getparent())
        text = fields.text("Int" if level == "stations" else "MaxInt")
        if _NOT_RECEIVED in (fold(text or ""), fold(fields.text("Condition") or "")):
            row["intensity_note"] = "not_received_5_lower_or_more"
        row["intensity" if level == "stations" else "max_intensity"] = INTENSITIES.get(text)
        row["k"] = warnings.number("K", fields.text("K"))
        rows[level].append(row)
    return rows
