"""An Excel workbook (.xlsx), turned into the text of its one sheet of earthquakes."""

import csv
import io
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import closing
from datetime import date, datetime, time
from itertools import islice
from tempfile import SpooledTemporaryFile
from typing import Any, BinaryIO, cast

from jmafeed.bulletin.errors import BulletinError, quoted
from jmafeed.bulletin.formats.delimited.header import MAX_TITLE_ROWS, names_columns
from jmafeed.files.text import MAX_EXPANSION

# Of the sheets, which are read a row at a time, and of all else, which is held in memory.
MAX_SHEET_BYTES = 1 << 29
MAX_OTHER_BYTES = 1 << 26
MAX_ROWS, MAX_COLUMNS = 1 << 20, 500

_IN_MEMORY_BYTES = 1 << 20


def sheet_as_text(stream: BinaryIO) -> BinaryIO:
    """The sheet with tabs between its cells, and a line for every row. Raises `BulletinError`."""
    # openpyxl loads numpy, which the daemon does without.
    from openpyxl import load_workbook

    copy = cast(BinaryIO, SpooledTemporaryFile(_IN_MEMORY_BYTES))  # noqa: SIM115 (the caller's)
    try:
        _check_parts(stream)
        with (
            warnings.catch_warnings(action="ignore"),
            closing(
                load_workbook(stream, read_only=True, data_only=True, keep_links=False)
            ) as book,
        ):
            for line in _lines(_catalog_sheet(book.worksheets)):
                copy.write(line.encode(errors="replace"))
                if copy.tell() > MAX_SHEET_BYTES:
                    raise BulletinError(f"the sheet is over the limit of {MAX_SHEET_BYTES:,} bytes")
    except Exception as error:  # openpyxl tells of damage with errors of every kind
        copy.close()
        if isinstance(error, BulletinError):
            raise
        raise BulletinError(f"the workbook is damaged: {quoted(str(error))}") from None
    copy.seek(0)
    return copy


def _check_parts(stream: BinaryIO) -> None:
    with zipfile.ZipFile(stream) as archive:
        parts = archive.infolist()
        total = sum(part.file_size for part in parts)
        sheets = sum(x.file_size for x in parts if x.filename.startswith("xl/worksheets/"))
        if total > max(1 << 22, MAX_EXPANSION * stream.seek(0, io.SEEK_END)):
            raise BulletinError(f"the workbook unpacks to over {MAX_EXPANSION} times its size")
        if sheets > MAX_SHEET_BYTES or total - sheets > MAX_OTHER_BYTES:
            raise BulletinError("the workbook is too large; save the sheet as CSV")
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise BulletinError("the workbook is not deflated; save it again")
            with archive.open(part) as content:
                if b"<!DOCTYPE" in content.read(1 << 16).replace(b"\0", b""):
                    raise BulletinError("the workbook has a DOCTYPE, and no DTD is read")


def _catalog_sheet(sheets: list[Any]) -> Any:
    """The one sheet whose columns are titled like a catalog's, or else the first."""
    titled = [x for x in sheets if any(map(names_columns, islice(_lines(x), MAX_TITLE_ROWS)))]
    if len(titled) > 1:
        names = ", ".join(quoted(sheet.title) for sheet in titled[:5])
        raise BulletinError(f"several sheets hold a catalog ({names}); save each by itself")
    return (titled or sheets)[0]


def _lines(sheet: Any) -> Iterator[str]:
    """A workbook leaves out a row's last cells if they are empty, so rows are filled up."""
    sheet.reset_dimensions()  # some programs state them wrongly
    width = 0
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > MAX_ROWS:
            raise BulletinError(f"the sheet has over {MAX_ROWS:,} rows")
        values = list(map(_cell, row[:MAX_COLUMNS]))
        width = max(width, len(values))
        line = io.StringIO()
        writer = csv.writer(line, delimiter="\t", lineterminator="\n")
        writer.writerow(values + [""] * (width - len(values)) if any(values) else [])
        yield line.getvalue()


def _cell(cell: Any) -> str:
    value = cell.value
    if (
        isinstance(value, datetime)
        and value.time() == time()
        and "h" not in cell.number_format.lower()
    ):
        value = value.date()
    if isinstance(value, date | time):
        return value.isoformat()
    return "" if value is None else " ".join(str(value).split())
