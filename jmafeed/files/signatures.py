"""What a file's first bytes say: that it is packed, or which Unicode encoding it is in."""

import codecs
import zipfile
from typing import BinaryIO

GZIP_MAGIC = b"\x1f\x8b"
ZIP_MAGIC = b"PK\x03\x04"

# The order matters: UTF-32's little-endian mark starts with UTF-16's.
_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8-sig",
}


def without_bom(start: bytes) -> bytes:
    """The bytes after a leading byte-order mark, or all of them if there is none."""
    return start.removeprefix(next(filter(start.startswith, _BYTE_ORDER_MARKS), b""))


def bom_encoding(start: bytes) -> str | None:
    """The encoding that a leading byte-order mark names. Decoding with it drops the mark."""
    return next((name for mark, name in _BYTE_ORDER_MARKS.items() if start.startswith(mark)), None)


def is_workbook(stream: BinaryIO) -> bool:
    """Whether this is an Excel workbook, which is a zip but no archive. Rewinds the stream."""
    start = stream.tell()
    try:
        if stream.read(len(ZIP_MAGIC)) != ZIP_MAGIC:
            return False
        with zipfile.ZipFile(stream) as archive:
            return "xl/workbook.xml" in archive.namelist()
    except (zipfile.BadZipFile, OSError, ValueError, OverflowError, RuntimeError):
        return False
    finally:
        stream.seek(start)
