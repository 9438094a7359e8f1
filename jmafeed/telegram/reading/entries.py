"""Finding the prefectures, areas, cities and stations of an Observation, as columns of text.

`walk` reads any Observation. `scan` gives the same result several times sooner, but only for the
layout that JMA always uses in VXSE53 and VXSE47, whose stations are most of all parsing time.
"""

import re
from itertools import compress
from typing import NamedTuple

from lxml import etree

from jmafeed.telegram.reading.document import Element
from jmafeed.telegram.reading.fields import (
    BODY,
    MAX_LABEL_LENGTH,
    Fields,
    Warnings,
    is_tidy,
    label,
    quote,
)

STATION = "IntensityStation"
_LEVELS = {"Pref": "MaxInt", "Area": "MaxInt", "City": "MaxInt", STATION: "Int"}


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
    levels = {tag: Entries([], [], [], [], [], [], [], []) for tag in _LEVELS}
    codes: dict[Element | None, str | None] = {observation: None}
    for element in observation.iter(*[BODY + tag for tag in _LEVELS]):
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
        entries.intensities.append(fields.text(_LEVELS[tag]))
        entries.conditions.append(fields.text("Condition"))
        entries.revisions.append(fields.text("Revise"))
        entries.parent_codes.append(codes[parent])
        entries.fields.append(fields)
        if tag == STATION:
            entries.ks.append(fields.text("K"))
    return levels


def _entry_pattern(tag: str) -> str:
    # An empty alternative is quicker than `?` after a group.
    optional = (f"(?:<{name}>([^<]++)</{name}>|)" for name in (_LEVELS[tag], "Condition", "Revise"))
    code = f"<Code>([^<]{{1,{MAX_LABEL_LENGTH}}}+)</Code>"
    return f"<{tag}><Name>([^<]++)</Name>{code}{''.join(optional)}"


# One station, with the regions that open before it and those that close after it.
_STATION = re.compile(
    "(?:(?:(?:{}|){}|){}|){}".format(*map(_entry_pattern, _LEVELS))
    + "(?:<K>([^<]++)</K>|)</IntensityStation>"
    + "(?:(?=<IntensityStation>)|</City>(?:(?=<City>)|</Area>(?:(?=<Area>)|</Pref>"
    + "(?:(?=<Pref>)|</Observation>))))"
)
_GROUPS_PER_ENTRY = (_STATION.groups - 1) // len(_LEVELS)
_PREAMBLE = re.compile(
    "<Observation [^<]*+(?:<CodeDefine>(?:<Type [^<]*+</Type>)*+</CodeDefine>)?"
    "(?:<MaxInt>[^<]*+</MaxInt>)?(?=<Pref>)"
)
# lxml writes out inherited namespaces in a time that grows with the square of their number.
_MAX_NAMESPACES = 20


def scan(observation: Element) -> dict[str, Entries] | None:
    """What `walk` would find, or None unless every character is in the expected layout.

    It matches the XML as lxml writes it out again, with no comments, CDATA or indentation left.
    """
    if len(observation.nsmap) > _MAX_NAMESPACES:
        return None
    xml = etree.tostring(observation, encoding="unicode", with_tail=False)
    preamble = _PREAMBLE.match(xml)
    if preamble is None:
        return None
    xml = xml[preamble.end() :]
    if "&" in xml or not is_tidy(xml):
        return None
    # For each station, whatever did not match before it and then its groups; last, what is left.
    parts, step = _STATION.split(xml), _STATION.groups + 1
    if any(parts[::step]):
        return None

    levels = {}
    above: list[str | None] = [None] * (len(parts) // step)
    for tag, first in zip(_LEVELS, range(1, step - 1, _GROUPS_PER_ENTRY), strict=True):
        columns = [*(parts[first + i :: step] for i in range(_GROUPS_PER_ENTRY)), above]
        if tag != STATION:
            # A region has values only beside its first station; its code holds until the next.
            codes, code = columns[1], None
            columns = [list(compress(column, codes)) for column in columns]
            above = [code := each or code for each in codes]
        levels[tag] = Entries._make(
            [*columns, parts[step - 1 :: step] if tag == STATION else [], []]
        )
    return levels
