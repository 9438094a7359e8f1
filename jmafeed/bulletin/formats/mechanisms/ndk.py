"""Global CMT's NDK format: five lines of 80 columns for each earthquake, in UTC.

The origin is the hypocentre on the first line, since that is what other catalogs list. The
centroid goes with the mechanism.
"""

import math
import re
from collections.abc import Iterable, Iterator, Sequence

from jmafeed.bulletin.errors import BadLineError, quoted
from jmafeed.bulletin.formats import cells, fields
from jmafeed.bulletin.formats.format import Block, Claim, Parsed, below_titles, grouped
from jmafeed.bulletin.formats.magnitudes import StatedMagnitude
from jmafeed.bulletin.line import Line
from jmafeed.domain.mechanisms import Mechanism, MechanismMethod, double_couple
from jmafeed.domain.vocabulary import Quality

LINES = 5
WIDTH = 80

_HYPOCENTRE = re.compile(r"^.{4}\s\d{4}/\d\d/\d\d\s")
_CENTROID = "CENTROID:"


class NdkCatalog:
    name = "ndk"
    quality = Quality.PROVISIONAL
    claim = Claim.NOTHING
    agency = "GCMT"
    assumptions = ("Mw is taken, from the scalar moment; mb and MS are kept as details",)

    @staticmethod
    def recognises(head: Sequence[str]) -> bool:
        return any(text.startswith(_CENTROID) for text in head[:200])

    def records(self, blocks: Iterable[Block]) -> Iterator[Block]:
        return grouped(
            below_titles(blocks, re.compile(rf"{_HYPOCENTRE.pattern}|^{_CENTROID}")),
            lambda text, before: len(before) == LINES or bool(_HYPOCENTRE.match(text)),
        )

    def parse(self, block: Block) -> Parsed:
        return fields.gathered(block.numbers, ((line, False) for line in map(_line, *block)))


def _line(number: int, text: str) -> Line | None:
    lines = [each.rstrip() for each in text.split("\n")]
    if len(lines) != LINES or not lines[2].startswith(_CENTROID) or len(lines[4]) != WIDTH:
        raise BadLineError(f"{quoted(lines[0])} does not begin five whole lines of NDK")
    hypocentre, name, centroid, tensor, solution = lines
    mechanism = _mechanism(centroid, tensor, solution)
    assert mechanism.moment_magnitude is not None
    taken = StatedMagnitude(mechanism.moment_magnitude, "Mw")
    others = [
        *fields.stated_magnitude(hypocentre[48:51], "mb"),
        *fields.stated_magnitude(hypocentre[52:55], "MS"),
    ]
    values = {
        "time": hypocentre[5:26],
        "latitude": hypocentre[26:33],
        "longitude": hypocentre[33:41],
        "depth": hypocentre[41:47],
        "region_name": hypocentre[56:],
        "source_id": name[:16],
    }
    # A magnitude that was not measured is written as 0.0.
    line = fields.read_fields(values, number, [each for each in others if each.magnitude], taken)
    return line and line._replace(mechanisms=[mechanism])


def _mechanism(centroid: str, tensor: str, solution: str) -> Mechanism:
    exponent = cells.number(tensor[:2], "the moment's exponent", 10, 35)
    moment = cells.number(solution[48:56], "the scalar moment", 0.001, 1000)  # in dyne cm
    if len(angles := solution[56:].split()) != 6:
        raise BadLineError(f"{quoted(solution[56:])} is not two nodal planes")
    tension = fields.principal_axis(solution[14:18], solution[11:14])
    pressure = fields.principal_axis(solution[44:48], solution[41:44])
    return double_couple(
        fields.nodal_plane(*angles[:3]), fields.nodal_plane(*angles[3:]), (pressure, tension)
    )._replace(
        method=MechanismMethod.MOMENT_TENSOR.value,
        moment_magnitude=round(2 / 3 * (math.log10(moment) + exponent - 16.1), 2),
        centroid_latitude=cells.latitude(centroid[22:29]),
        centroid_longitude=cells.longitude(centroid[34:42]),
        centroid_depth_km=cells.depth_reader(1)(centroid[47:53]),
    )
