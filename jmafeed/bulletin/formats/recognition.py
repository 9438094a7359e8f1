"""Which format a file is in, found from its content."""

import re
from collections.abc import Callable, Iterator, Sequence
from typing import BinaryIO

from jmafeed.bulletin.errors import BulletinError
from jmafeed.bulletin.formats.daily import DailyList, is_markup
from jmafeed.bulletin.formats.delimited.header import MAX_TITLE_ROWS, find_header, names_columns
from jmafeed.bulletin.formats.delimited.table import DelimitedBulletin
from jmafeed.bulletin.formats.documents.geojson import GeoJsonCatalog
from jmafeed.bulletin.formats.documents.quakeml import QuakeMlCatalog
from jmafeed.bulletin.formats.final import FinalBulletin
from jmafeed.bulletin.formats.format import Block, BulletinFormat
from jmafeed.bulletin.formats.intensity import IntensityFile
from jmafeed.bulletin.formats.isc import IscCatalogue
from jmafeed.bulletin.formats.mechanisms.jma import JmaMechanisms
from jmafeed.bulletin.formats.mechanisms.ndk import NdkCatalog
from jmafeed.bulletin.options import ReadOptions
from jmafeed.files import text
from jmafeed.files.signatures import ZIP_MAGIC, is_workbook

_DOCUMENTS = (QuakeMlCatalog, GeoJsonCatalog)
# JMA's other files hold records like those of its final bulletin, so that comes last.
_FIXED_COLUMNS = (NdkCatalog, IntensityFile, JmaMechanisms, FinalBulletin)
_NOT_TEXT = re.compile(r"[\x01-\x08\x0e-\x19]")


def is_bulletin(stream: BinaryIO) -> bool:
    """Whether the content looks like a catalog or a table, readable or not. Rewinds the stream."""
    if is_workbook(stream):
        return True
    try:
        head = text.head(stream)
        if len(_NOT_TEXT.findall(head, 0, 4096)) > min(len(head), 4096) / 50 + 1:
            return False
        lines = _lines(head)
        if any(each.recognises(head) for each in _DOCUMENTS) or IscCatalogue.recognises(lines):
            return True
        if is_markup(lines):
            return "<pre" in head.lower() and DailyList.recognises(lines)
        if re.match(r'\s*(\{|\[\s*[\[{"])', head):  # JSON
            return False
        has_records = any(each.recognises(lines) for each in _FIXED_COLUMNS)
        return has_records or DailyList.recognises(lines) or _is_table(lines)
    except text.TextError:
        return False


def find_format(
    head: str,
    blocks: Callable[[], Iterator[Block]],
    pieces: Callable[[], Iterator[str]],
    options: ReadOptions,
) -> BulletinFormat:
    """The format of the text that starts with `head`. `blocks` and `pieces` each read all of it."""
    lines = _lines(head)
    if not head.strip():
        raise BulletinError("the file is empty")
    if head.startswith(ZIP_MAGIC.decode()):
        raise BulletinError("this is a zip archive or a spreadsheet; unpack it or save as CSV")
    for document in _DOCUMENTS:
        if document.recognises(head):
            return document(head, pieces)
    if IscCatalogue.recognises(lines):
        return IscCatalogue(lines)
    if DailyList.recognises(lines):
        return DailyList(lines)
    if is_markup(lines):
        raise BulletinError("this is XML or a web page, and holds no daily hypocentre list")
    for format in _FIXED_COLUMNS:
        if format.recognises(lines):
            return format()
    return DelimitedBulletin(find_header(lines), blocks, options)


def _lines(head: str) -> list[str]:
    return [line[: text.MAX_LINE_CHARACTERS] for line in head.split("\n")]


def _is_table(head: Sequence[str]) -> bool:
    lines = head[:MAX_TITLE_ROWS]
    if any(map(names_columns, lines)):
        return True
    separator = text.find_separator(lines)
    rows = [text.split(line, separator) for line in lines if line.strip()]
    # Prose has blanks and the odd number too, so blanks count only between mostly numbers.
    share = 0.5 if separator == text.BLANKS else 0
    numeric = [row for row in rows if sum(map(text.is_number, row)) > share * len(row)]
    return 2 * sum(len(row) > 1 for row in numeric) >= max(len(rows), 1)
