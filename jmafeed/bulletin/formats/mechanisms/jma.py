"""JMA's mechanism files, mcYYYYMM and cmtYYYYMM: a hypocentre record, and then its solutions."""

import re
from collections.abc import Iterable, Iterator, Sequence

from jmafeed.bulletin.errors import BadLineError, quoted
from jmafeed.bulletin.formats import fields, final
from jmafeed.bulletin.formats.format import Block, Claim, Parsed, below_titles, grouped
from jmafeed.bulletin.line import Line
from jmafeed.domain.agencies import JMA
from jmafeed.domain.mechanisms import Mechanism, MechanismMethod, double_couple
from jmafeed.domain.vocabulary import Quality

_HYPOCENTRE = re.compile(r"[JUI]\d{4}")
_MECHANISM = re.compile(r"M[A-Z ]\s[A-Z]{3}")
_END = re.compile(r"E\s*$")
_METHODS = {"I": MechanismMethod.FIRST_MOTION.value, "C": MechanismMethod.MOMENT_TENSOR.value}
_LAST_COLUMN = 64


class JmaMechanisms:
    name = "jma-mechanism"
    quality = Quality.FINAL
    claim = Claim.NOTHING
    agency = JMA
    assumptions = ()

    @staticmethod
    def recognises(head: Sequence[str]) -> bool:
        return final.FinalBulletin.recognises(head) and any(map(_MECHANISM.match, head))

    def records(self, blocks: Iterable[Block]) -> Iterator[Block]:
        return grouped(below_titles(blocks, re.compile(r"^[A-Z]\d{4}")), _opens_earthquake)

    def parse(self, block: Block) -> Parsed:
        return fields.gathered(block.numbers, ((line, False) for line in map(_line, *block)))


def _opens_earthquake(text: str, before: Sequence[str]) -> bool:
    if _HYPOCENTRE.match(text):
        return not _HYPOCENTRE.match(before[-1])
    return bool(_END.match(before[-1])) and not _END.match(text)


def _line(number: int, text: str) -> Line | None:
    """The first hypocentre is the one that JMA adopts. Records of other kinds are passed over."""
    record, *rest = text.split("\n")
    if not _HYPOCENTRE.match(record):
        raise BadLineError(f"{quoted(record)} is not a hypocentre record")
    line = final.read_record(final.padded(record), number)
    centroids = (final.read_record(final.padded(x), number) for x in rest if x.startswith("T"))
    centroid = next(centroids, None)
    mechanisms = [_mechanism(each, centroid) for each in rest if each.startswith("M")]
    if not mechanisms and not any(map(_END.match, rest)):
        raise BadLineError("the earthquake has no mechanism record, and is cut short")
    return line and line._replace(mechanisms=mechanisms or None)


def _mechanism(record: str, centroid: Line | None) -> Mechanism:
    if len(record) < _LAST_COLUMN:
        raise BadLineError(f"its mechanism record {quoted(record)} is cut short")
    planes = [
        fields.nodal_plane(record[40:44], record[44:47], record[47:52]),
        fields.nodal_plane(record[52:56], record[56:59], record[59:64]),
    ]
    if record[12] == "2":  # the second plane is known to be the fault
        planes.reverse()
    pressure = fields.principal_axis(record[19:23], record[23:26])
    tension = fields.principal_axis(record[26:30], record[30:33])
    method = _METHODS.get(record[1])
    mechanism = double_couple(planes[0], planes[1], (pressure, tension))._replace(method=method)
    if centroid is None or method == MechanismMethod.FIRST_MOTION:
        return mechanism
    return mechanism._replace(
        moment_magnitude=centroid.magnitude,
        centroid_latitude=centroid.latitude,
        centroid_longitude=centroid.longitude,
        centroid_depth_km=centroid.depth_km,
    )
