"""The ISC's catalogue CSV, as its web page or as the text of it. Times are UTC.

A row ends with any number of magnitudes, three cells to each.
"""

import re
from collections.abc import Iterable, Iterator, Sequence

from jmafeed.bulletin.errors import BadLineError, quoted
from jmafeed.bulletin.formats import fields
from jmafeed.bulletin.formats.format import FILLER, Block, Claim, Parsed
from jmafeed.bulletin.formats.magnitudes import LARGEST_RULE, best_magnitude
from jmafeed.bulletin.line import Line
from jmafeed.domain.vocabulary import Quality
from jmafeed.files.text import TextError, column_key, split

_HEADER = re.compile(r'[\s"#]*EVENTID[\s"]*([,;\t]).*DEPFIX.*MAG', re.IGNORECASE)
_START = re.compile(r'[\s"]*DATA_TYPE')
_END = re.compile(r'[\s"]*STOP\b')
_FILLER = re.compile(FILLER)
_LINK = re.compile(r"</?a\b[^<>]*+>")
_ROLES = {
    "eventid": "source_id",
    "type": "kind",
    "author": "agency",
    "date": "date",
    "time": "time",
    "lat": "latitude",
    "lon": "longitude",
    "depth": "depth",
}
# By the second letter of a type such as "km": chemical, mining, nuclear and other explosions.
_EXPLOSION = re.compile("[ks][hmnx]")


class IscCatalogue:
    name = "isc"
    quality = Quality.PROVISIONAL
    claim = Claim.UTC_DAYS
    agency = "ISC"
    assumptions = (f"of several magnitudes, {LARGEST_RULE}",)

    def __init__(self, head: Sequence[str]) -> None:
        header = next(filter(None, map(_HEADER.match, head)))
        self._separator = header[1]
        keys = [column_key(title) for title in split(header.string, self._separator)]
        of_origin = keys[: keys.index("depfix") + 1] if "depfix" in keys else []
        if not {"date", "time", "lat", "lon"} <= set(of_origin):
            raise TextError("the ISC's header must have DATE, TIME, LAT and LON, and then DEPFIX")
        self._roles = [_ROLES.get(key, key) for key in of_origin]
        # Some versions put a quality of the depth between DEPFIX and the first magnitude.
        self._first_magnitude = len(self._roles) + ("depqual" in keys)

    @staticmethod
    def recognises(head: Sequence[str]) -> bool:
        return any(map(_HEADER.match, head[:500]))

    def records(self, blocks: Iterable[Block]) -> Iterator[Block]:
        """The rows between each header and the STOP after it."""
        in_table = False
        for block in blocks:
            rows = []
            for number, text in zip(*block, strict=True):
                if _HEADER.match(text):
                    in_table = True
                elif _END.match(text) or _START.match(text):
                    in_table = False
                elif in_table and not _FILLER.match(text):
                    rows.append((number, _LINK.sub("", text)))
            yield Block.of(rows)

    def parse(self, block: Block) -> Parsed:
        return fields.gathered(block.numbers, ((x, True) for x in map(self._line, *block)))

    def _line(self, number: int, text: str) -> Line | None:
        try:
            row = split(text, self._separator)
        except TextError as error:
            raise BadLineError(str(error)) from None
        rest = row[self._first_magnitude :]
        if len(row) < len(self._roles) or any(rest[len(rest) // 3 * 3 :]):
            raise BadLineError(f"{quoted(text.strip())} is cut short, at {len(row)} cells")
        values = dict(zip(self._roles, row, strict=False))
        values["time"] = f"{values['date']} {values['time']}"
        values["kind"] = "explosion" if _EXPLOSION.fullmatch(values.get("kind", "")) else ""
        magnitudes = [
            magnitude
            for author, type, value in zip(rest[::3], rest[1::3], rest[2::3], strict=False)
            for magnitude in fields.stated_magnitude(value, type, author)
        ]
        taken = best_magnitude(magnitudes, values.get("agency"))
        return fields.read_fields(values, number, magnitudes, taken)
