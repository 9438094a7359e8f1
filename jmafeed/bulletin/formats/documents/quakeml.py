"""QuakeML, read an event at a time. Each event gives one line, from its preferred origin."""

import re
from collections.abc import Callable, Iterable, Iterator
from itertools import chain

from lxml import etree

from jmafeed.bulletin.errors import BadLineError, quoted
from jmafeed.bulletin.formats import cells, fields
from jmafeed.bulletin.formats.format import Block, Claim, Parsed, in_blocks
from jmafeed.bulletin.formats.magnitudes import LARGEST_RULE, StatedMagnitude, best_magnitude
from jmafeed.bulletin.line import Line
from jmafeed.domain.agencies import agency_name
from jmafeed.domain.mechanisms import Mechanism, MechanismMethod, NodalPlane, double_couple
from jmafeed.domain.vocabulary import Quality
from jmafeed.files.text import TextError
from jmafeed.files.xml import Element, stream_elements

_ROOT = re.compile(r"<(?:[\w.-]++:)?quakeml[\s/>]")
_CATALOG_ID = re.compile(r"""eventParameters\s[^<>]*?publicID\s*=\s*["']\w++:([^/"']*+)""")
# Services whose events credit many networks, by the authority in the catalog's identifier.
_SERVICES = {
    "usgs.gov": "USGS",
    "isc": "ISC",
    "isc.ac.uk": "ISC",
    "eu.emsc": "EMSC",
    "iris.edu": "IRIS",
}
_OURS = "{urn:jmafeed:quakeml}"


class QuakeMlCatalog:
    name = "quakeml"
    quality = Quality.PROVISIONAL
    claim = Claim.UTC_DAYS

    def __init__(self, head: str, pieces: Callable[[], Iterator[str]]) -> None:
        self._pieces = pieces
        if "eventParameters" not in head and "<!DOCTYPE" not in head:
            raise TextError("this QuakeML has no eventParameters, and so lists no earthquakes")
        authority = f".{found[1].lower()}" if (found := _CATALOG_ID.search(head)) else ""
        self.agency = next(
            (x for end, x in _SERVICES.items() if authority.endswith(f".{end}")), None
        )
        self.assumptions: list[str] = []

    @staticmethod
    def recognises(head: str) -> bool:
        return head.lstrip().startswith("<") and bool(_ROOT.search(head, 0, 8192))

    def records(self, blocks: Iterable[Block]) -> Iterator[Block]:
        return in_blocks(
            (event.sourceline or 0, etree.tostring(event, encoding="unicode", with_tail=False))
            for event in stream_elements(self._pieces(), "event")
            if not cells.is_deleted(_text(event, "type"))
        )

    def parse(self, block: Block) -> Parsed:
        return fields.gathered(block.numbers, map(self._line, *block))

    def _line(self, number: int, text: str) -> tuple[Line | None, bool]:
        try:
            event = etree.fromstring(text)
        except etree.XMLSyntaxError as error:
            raise BadLineError(f"the event is not well-formed XML: {quoted(str(error))}") from None
        if (origin := _hypocentre(event)) is None:
            return None, False
        values = _values(event, origin)
        magnitudes, taken = self._magnitudes(event, cells.clean_text(values["agency"]))
        line = fields.read_fields(values, number, magnitudes, taken)
        solutions = _preferred_first(event, "focalMechanism", "preferredFocalMechanismID")
        mechanisms = list(filter(None, map(_mechanism, solutions)))
        is_covering = fields.shows_coverage(values.get("covered"), values.get("quality"))
        return line and line._replace(mechanisms=mechanisms or None), is_covering

    def _magnitudes(
        self, event: Element, author: str | None
    ) -> tuple[list[StatedMagnitude], StatedMagnitude | None]:
        """All of the event's magnitudes, and the one that is taken."""
        preferred_id, preferred = _text(event, "preferredMagnitudeID"), None
        stated = []
        for each in event.iterchildren("{*}magnitude"):
            for magnitude in fields.stated_magnitude(
                _text(each, "mag/value"), _text(each, "type"), _agency(each)
            ):
                stated.append(magnitude)
                if _id(each) == preferred_id != "":
                    preferred = magnitude
        if len(stated) > 1 and not self.assumptions:
            self.assumptions.append(
                f"of several magnitudes, the preferred one is taken; without one, {LARGEST_RULE}"
            )
        return stated, preferred or best_magnitude(stated, author)


def _child(parent: Element | None, path: str) -> Element | None:
    """By names in any namespace, since each version of QuakeML has its own."""
    for name in path.split("/"):
        parent = None if parent is None else next(parent.iterchildren(f"{{*}}{name}"), None)
    return parent


def _text(parent: Element | None, path: str) -> str:
    found = _child(parent, path)
    return "" if found is None else (found.text or "").strip()


def _id(element: Element) -> str:
    return element.get("publicID", "").strip()


def _preferred_first(event: Element, name: str, reference: str) -> list[Element]:
    preferred = _text(event, reference)
    return sorted(event.iterchildren(f"{{*}}{name}"), key=lambda each: _id(each) != preferred)


def _hypocentre(event: Element) -> Element | None:
    """The preferred origin. A centroid lies far from where others list it, and comes last."""
    origins = _preferred_first(event, "origin", "preferredOriginID")
    return min(origins, key=lambda each: _text(each, "type") == "centroid", default=None)


def _agency(element: Element) -> str:
    info = _child(element, "creationInfo")
    return _text(info, "agencyID") or _text(info, "author") or _last_part(_text(info, "agencyURI"))


def _last_part(uri: str) -> str:
    return uri.rpartition("/")[2]


def _values(event: Element, origin: Element) -> dict[str, str]:
    """The event's values under the roles of a table's columns."""
    descriptions = event.iterchildren("{*}description")
    regions = [each for each in descriptions if _text(each, "type") != "felt report"]
    horizontal_m = _text(origin, "originUncertainty/horizontalUncertainty")
    values = {
        "time": _text(origin, "time/value"),
        "latitude": _text(origin, "latitude/value"),
        "longitude": _text(origin, "longitude/value"),
        "depth": _km(_text(origin, "depth/value"), "depth"),
        "time_error_s": _text(origin, "time/uncertainty"),
        "depth_error_km": _km(_text(origin, "depth/uncertainty"), "error"),
        "horizontal_error_km": _km(horizontal_m, "error"),
        "region_name": next(
            filter(None, chain((_text(x, "text") for x in regions), [_text(origin, "region")])), ""
        )[: cells.MAX_CELL_CHARACTERS],
        "kind": _text(event, "type"),
        "agency": _agency(origin)
        or _text(event, "creationInfo/agencyID")
        or _text(event, "focalMechanism/creationInfo/agencyID"),
        "source_id": _id(event),
        "stations": _text(origin, "quality/usedStationCount"),
    }
    ours = {str(x.tag).removeprefix(_OURS): x.text or "" for x in event.iterchildren(f"{_OURS}*")}
    return values | ours


def _km(metres: str, name: str) -> str:
    if cells.is_missing(metres):
        return ""
    return str(round(cells.number(metres, name, -1e12, 1e12) / 1000, 9))


def _mechanism(solution: Element) -> Mechanism | None:
    """None for one that has no nodal plane."""
    nodal = _child(solution, "nodalPlanes")
    planes = [x for name in ("nodalPlane1", "nodalPlane2") if (x := _plane(_child(nodal, name)))]
    if nodal is None or not planes:
        return None
    if nodal.get("preferredPlane") == "2":
        planes.reverse()
    angles = [
        _text(solution, f"principalAxes/{axis}/{angle}/value")
        for axis in ("pAxis", "tAxis")
        for angle in ("azimuth", "plunge")
    ]
    axes = None
    if all(angles):
        axes = fields.principal_axis(*angles[:2]), fields.principal_axis(*angles[2:])
    method: str | None = _last_part(_text(solution, "methodID"))
    if _child(solution, "momentTensor") is not None:
        method = MechanismMethod.MOMENT_TENSOR.value
    elif method not in list(MechanismMethod):
        method = None
    agency = agency_name(cells.clean_text(_agency(solution)) or "") or None
    mechanism = double_couple(planes[0], planes[1] if planes[1:] else None, axes)
    return mechanism._replace(agency=agency, method=method)


def _plane(plane: Element | None) -> NodalPlane | None:
    angles = [_text(plane, f"{angle}/value") for angle in NodalPlane._fields]
    return fields.nodal_plane(*angles) if all(angles) else None
