"""JMA's daily hypocentre list, as its web page or as the text of it. Times are JST."""

import html
import re
from collections.abc import Iterable, Iterator, Sequence

from jmafeed.bulletin.errors import BadLineError, quoted
from jmafeed.bulletin.formats import cells, times
from jmafeed.bulletin.formats.format import FILLER, Block, Claim, Parsed, below_titles
from jmafeed.bulletin.line import Line
from jmafeed.domain.agencies import JMA
from jmafeed.domain.vocabulary import JST, Quality
from jmafeed.files.text import UNDECODABLE, TextError, plain

_HEADING = re.compile(r"\s*年\s+月\s+日\s+時\s+分\s+秒\s+緯度\s+経度")
# The notes and links that come along when a page is copied. A damaged row keeps a date or an angle.
_PROSE = rf"(?!\s*\d+(?:\s|$))[^°'\0{UNDECODABLE}]*+$"
_NO_ROW = re.compile(f"{FILLER}|{_HEADING.pattern}|{_PROSE}")
# A blank follows the degree sign when the minutes are under 10, so blanks do not part the fields.
_ANGLE = r"\d{1,3}\s?°\s{0,3}[^\s'′’]{1,6}['′’]"
_ROW = re.compile(
    r"\s*(?P<year>\d{4})\s+(?P<month>\d\d?)\s+(?P<day>\d\d?)"
    r"\s+(?P<hour>\d\d?):\s?(?P<minute>\d\d?)\s+(?P<second>\S+)"
    rf"\s+(?P<latitude>{_ANGLE}[NS])\s+(?P<longitude>{_ANGLE}[EW])"
    r"\s+(?P<depth>\S+)\s+(?P<magnitude>\S+)(?:\s(?P<region>.*))?$"
)
_IN_LIST = re.compile(rf"^{_HEADING.pattern}|°|^\s*\d{{4}}\s+\d+\s+\d+\s+\d+:")
_TAG = re.compile(r"<(?P<closing>/?)(?P<name>\w*+)[^<>]*+>")


class DailyList:
    name = "jma-daily"
    quality = Quality.PROVISIONAL
    agency = JMA
    assumptions = ()

    def __init__(self, head: Sequence[str]) -> None:
        self._is_page = is_markup(head)
        # The page is JMA's own. Its text may have been through anyone's filter.
        self.claim = Claim.LISTED_DAYS if self._is_page else Claim.LISTED_DAYS_MAYBE_CUT

    @staticmethod
    def recognises(head: Sequence[str]) -> bool:
        texts = map(_Page().preformatted, head) if is_markup(head) else head[:200]
        return any(_HEADING.match(text) or _ROW.match(text) for text in texts if text)

    def records(self, blocks: Iterable[Block]) -> Iterator[Block]:
        page = _Page()
        if self._is_page:
            blocks = (Block(numbers, [*map(page.preformatted, texts)]) for numbers, texts in blocks)
        for block in below_titles(blocks, _IN_LIST):
            yield block.without(_NO_ROW)
        if page.in_list:
            raise TextError("the page ends in the middle of its list; download it again")

    def parse(self, block: Block) -> Parsed:
        lines = list(map(_line, *block))
        return Parsed(lines, lines)


def is_markup(head: Sequence[str]) -> bool:
    return next(filter(None, map(str.lstrip, head)), "").startswith("<")


class _Page:
    """Follows a page line by line, so that each row keeps its line number."""

    in_list = False

    def preformatted(self, text: str) -> str:
        kept, position = [], 0
        for tag in _TAG.finditer(text):
            if self.in_list:
                kept.append(text[position : tag.start()])
            position = tag.end()
            if tag["name"].lower() == "pre":
                self.in_list = not tag["closing"]
        if self.in_list:
            kept.append(text[position:])
        # Python refuses to convert a number of thousands of digits, even in a character reference.
        return html.unescape(re.sub(r"&#\d{9,}", "?", "".join(kept)))


def _line(number: int, text: str) -> Line:
    row = _ROW.match(text) or _ROW.match(plain(text))
    if row is None:
        raise BadLineError(
            f"{quoted(text.strip())} is not a date, time, latitude, longitude, depth and magnitude"
        )
    year, month, day, hour, minute = map(int, row.group("year", "month", "day", "hour", "minute"))
    second = cells.number(row["second"], "second", 0, times.MAX_SECOND)
    return Line(
        times.checked_time(year, month, day, hour, minute, second, JST),
        cells.latitude(row["latitude"]),
        cells.longitude(row["longitude"]),
        cells.depth_reader(1)(row["depth"]),
        cells.magnitude(row["magnitude"]),
        region_name=cells.clean_text(row["region"] or ""),
        agency=JMA,
        number=number,
    )
