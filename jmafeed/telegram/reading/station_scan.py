"""A regular-expression scan of an Observation's stations.

It gives the result of `entries.walk` several times sooner, but only for the layout that JMA always
uses in VXSE53 and VXSE47, whose thousands of stations are most of all parsing time.
"""

import re
from itertools import compress

from lxml import etree

from jmafeed.telegram.reading.document import Element
from jmafeed.telegram.reading.entries import INTENSITY_TAGS, STATION, Entries
from jmafeed.telegram.reading.fields import MAX_LABEL_LENGTH, has_no_whitespace


def _entry_pattern(tag: str) -> str:
    optional = (
        f"(?:<{name}>([^<]++)</{name}>)?" for name in (INTENSITY_TAGS[tag], "Condition", "Revise")
    )
    code = f"<Code>([^<]{{1,{MAX_LABEL_LENGTH}}}+)</Code>"
    return f"<{tag}><Name>([^<]++)</Name>{code}{''.join(optional)}"


# One station, with the regions that open before it and those that close after it.
_STATION = re.compile(
    "(?:(?:(?:{})?{})?{})?{}".format(*map(_entry_pattern, INTENSITY_TAGS))
    + "(?:<K>([^<]++)</K>)?</IntensityStation>"
    + "(?:(?=<IntensityStation>)|</City>(?:(?=<City>)|</Area>(?:(?=<Area>)|</Pref>"
    + "(?:(?=<Pref>)|</Observation>))))"
)
_GROUPS_PER_ENTRY = (_STATION.groups - 1) // len(INTENSITY_TAGS)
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
    if "&" in xml or not has_no_whitespace(xml):
        return None
    # For each station, whatever did not match before it and then its groups; last, what is left.
    parts, step = _STATION.split(xml), _STATION.groups + 1
    if any(parts[::step]):
        return None

    levels = {}
    above: list[str | None] = [None] * (len(parts) // step)
    for tag, first in zip(INTENSITY_TAGS, range(1, step - 1, _GROUPS_PER_ENTRY), strict=True):
        names, codes, *values = (parts[first + i :: step] for i in range(_GROUPS_PER_ENTRY))
        columns = [names, codes, *values, above]
        if tag != STATION:
            # A region has values only beside its first station; its code holds until the next.
            columns = [list(compress(column, codes)) for column in columns]
            code = None
            above = [code := each or code for each in codes]
        ks = parts[step - 1 :: step] if tag == STATION else []
        levels[tag] = Entries._make([*columns, ks, []])
    return levels
