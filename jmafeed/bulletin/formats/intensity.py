"""JMA's intensity files, iYYYY.dat: each felt earthquake's hypocentre, and then its stations."""

import re
from collections.abc import Iterable, Iterator, Sequence

from jmafeed.bulletin.errors import BadLineError, quoted
from jmafeed.bulletin.formats import fields, final
from jmafeed.bulletin.formats.cells import clean_text
from jmafeed.bulletin.formats.format import Block, Claim, Parsed, below_titles, grouped
from jmafeed.bulletin.line import Line, StationIntensity
from jmafeed.domain.agencies import JMA
from jmafeed.domain.vocabulary import Quality

_HYPOCENTRE = re.compile(r"[ABD]\d{4}[\d ]{4}")
_STATION = re.compile(r"(?P<code>\d{7}) [\d/ ]{9} (?P<intensity>[1-79A-D])(?: |$)", re.ASCII)
# Up to the region, a record is laid out as in the final bulletin. The region's width is in bytes
# of Shift_JIS, so what follows it is found from the end.
_REGION_COLUMN = 68
_TAIL = re.compile(r"(?P<region>.*?) *(?P<stations>\d{1,5})?(?P<flag>[A-Za-z])?")
_AGENCY_LETTERS = ("U", "I")
# These flags mark a count of the shocks in an hour, a day or a month.
_COUNTS = ("H", "D", "M")


class IntensityFile:
    name = "jma-stations"
    quality = Quality.FINAL
    claim = Claim.NOTHING
    agency = JMA
    assumptions = ()

    @staticmethod
    def recognises(head: Sequence[str]) -> bool:
        hypocentres = list(filter(_HYPOCENTRE.match, head[:100]))
        return bool(hypocentres) and (
            any(map(_STATION.match, head)) or not any(map(str.isascii, hypocentres))
        )

    def records(self, blocks: Iterable[Block]) -> Iterator[Block]:
        return grouped(below_titles(blocks, re.compile(r"^[A-Z]?\d{7}")), _opens_earthquake)

    def parse(self, block: Block) -> Parsed:
        return fields.gathered(block.numbers, ((line, False) for line in map(_line, *block)))


def _opens_earthquake(text: str, before: Sequence[str]) -> bool:
    """A further hypocentre of the same shaking has no intensity and no count of stations."""
    if text[0].isdigit():
        return False
    return before[-1][0].isdigit() or bool(text[61:62].strip()) or bool(_tail(text)["stations"])


def _tail(record: str) -> re.Match[str]:
    tail = _TAIL.fullmatch(" ".join(record[_REGION_COLUMN : final.WIDTH].split()))
    assert tail  # every part is optional
    return tail


def _line(number: int, text: str) -> Line | None:
    """The first hypocentre is the one that JMA adopts."""
    record, *rest = text.split("\n")
    if not _HYPOCENTRE.match(record) or not _REGION_COLUMN <= len(record.rstrip()) <= final.WIDTH:
        raise BadLineError(f"{quoted(record)} is not a whole hypocentre record")
    tail = _tail(record)
    flag = tail["flag"] or " "
    if flag in _COUNTS:
        return None
    letter = flag if flag in _AGENCY_LETTERS else "J"
    as_final = f"{letter}{record[1:_REGION_COLUMN]}".ljust(final.WIDTH - 1) + flag
    line = final.read_record(as_final, number)
    stations = [_station(each) for each in rest if not _HYPOCENTRE.match(each)]
    return line and line._replace(
        region_name=clean_text(tail["region"]), intensities=stations or None
    )


def _station(record: str) -> StationIntensity:
    if (match := _STATION.match(record)) is None:
        raise BadLineError(f"its station record {quoted(record.rstrip())} has no code and class")
    return StationIntensity(match["code"], final.INTENSITIES.get(match["intensity"]))
