"""Finding the prefectures, areas, cities and stations of an Observation, as columns of text."""

from typing import NamedTuple

from jmafeed.telegram.reading.document import Element
from jmafeed.telegram.reading.fields import (
    BODY,
    Fields,
    Warnings,
    label,
    quote,
)

STATION = "IntensityStation"
# Each level's tag, from the top down, and the tag that holds its intensity.
INTENSITY_TAGS = {"Pref": "MaxInt", "Area": "MaxInt", "City": "MaxInt", STATION: "Int"}


class Entries(NamedTuple):
    """The entries of one level, in the telegram's order."""

    names: list[str]
    codes: list[str]
    intensities: list[str | None]
    conditions: list[str | None]
    revisions: list[str | None]
    parent_codes: list[str | None]
    ks: list[str | None]  # of stations alone
    # For whatever else they hold. Empty from `scan`, whose layout has nothing else.
    fields: list[Fields]


def walk(observation: Element, warnings: Warnings) -> dict[str, Entries]:
    """The entries by tag, read by name. Those with no code or in no known place are passed over."""
    levels = {tag: Entries([], [], [], [], [], [], [], []) for tag in INTENSITY_TAGS}
    codes: dict[Element | None, str | None] = {observation: None}
    for element in observation.iter(*[BODY + tag for tag in INTENSITY_TAGS]):
        tag, parent = str(element.tag).removeprefix(BODY), element.getparent()
        fields = Fields(element)
        name = fields.text("Name") or ""
        if parent not in codes:
            # Under a tag that is not yet defined, the same names could mean something else.
            warnings.append(f"{tag} {quote(name)} is inside an unknown element: passed over")
            continue
        code = codes[element] = label(fields.text("Code"))
        if code is None:
            warnings.append(f"{tag} {quote(name)} has no usable Code: passed over")
            continue
        entries = levels[tag]
        entries.names.append(name)
        entries.codes.append(code)
        entries.intensities.append(fields.text(INTENSITY_TAGS[tag]))
        entries.conditions.append(fields.text("Condition"))
        entries.revisions.append(fields.text("Revise"))
        entries.parent_codes.append(codes[parent])
        entries.fields.append(fields)
        if tag == STATION:
            entries.ks.append(fields.text("K"))
    return levels
