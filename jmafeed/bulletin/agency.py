"""Whose catalog a bulletin is."""

from collections import Counter
from typing import NamedTuple

from jmafeed.bulletin.formats.format import BulletinFormat
from jmafeed.domain.agencies import JMA, agency_name

# JMA publishes neither, so such a file may well be another agency's.
_FOREIGN_FORMATS = ("quakeml", "geojson")


class Attribution(NamedTuple):
    agency: str
    assumption: str | None = None  # what the user should be told of the choice


def attribute(
    format: BulletinFormat, credits: Counter[str | None], given: str | None
) -> Attribution:
    """The agency that the file states, or else the `given` one, or else JMA.

    `credits` counts its lines by who determined them. A file also states its agency by crediting
    every line to the same one. Where the credits differ, as in a table made from JMA's bulletin,
    the commonest stands in for a `given` agency.
    """
    stated, counts = format.agency, Counter[str | None]()
    for credit, count in credits.items():
        counts[agency_name(credit or "") or None] += count
    if stated is None and len(counts) == 1:
        (stated,) = counts
    if stated is not None:
        stated = agency_name(stated)
        if given in (None, stated):
            return Attribution(stated)
        return Attribution(stated, f"it says that it is {stated}'s, so --agency does not apply")
    if given is not None:
        return Attribution(given)
    if set(counts) == {None} and format.name in _FOREIGN_FORMATS:
        return Attribution(
            JMA, "it credits no agency, and is taken as JMA's; if it is another's, give --agency"
        )
    # A line that credits no one is JMA's, and JMA wins a tie.
    counts[JMA] += counts.pop(None, 0)
    commonest = min(counts, key=lambda name: (-counts[name], name != JMA, name)) or JMA
    if len(counts) == 1:
        return Attribution(commonest)
    return Attribution(
        commonest,
        f"its lines credit several agencies, and it is taken as {commonest}'s catalog; "
        "if it is another's, give --agency",
    )
