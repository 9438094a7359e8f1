"""From bytes, however they were saved, to an XML tree, within limits."""

import re
import threading
import zlib
from codecs import BOM_UTF8
from contextlib import suppress

from lxml import etree

from jmafeed.domain.printable import printable
from jmafeed.files.signatures import GZIP_MAGIC, bom_encoding
from jmafeed.files.xml import (
    LONG_NAMESPACE,
    MAX_DEPTH,
    MAX_MARKUP,
    MAX_NAMESPACE_BYTES,
    PARSER_OPTIONS,
)
from jmafeed.files.xml import MAX_BYTES as MAX_BYTES
from jmafeed.files.xml import Element as Element
from jmafeed.telegram import bch, terms
from jmafeed.telegram.errors import TelegramRejected

_PADDING = b" \t\r\n\0\x1a"
_JAPANESE_ENCODINGS = ("cp932", "euc_jp", "iso2022_jp")
_PROLOG = re.compile(rb"(?:%b|\s+|<\?.*?\?>|<!--.*?-->)*+" % BOM_UTF8, re.DOTALL)
_LEADING_BLANKS = re.compile(rb"(?:%b|\s+)*+" % BOM_UTF8)
_HTML = re.compile(rb"<(?:!doctype\s+)?html", re.IGNORECASE)


class _PerThread(threading.local):
    """An lxml parser serves one thread at a time, and costs too much to make for each telegram."""

    def __init__(self) -> None:
        self.parser: etree.XMLParser = etree.XMLParser(
            # An editor that saves in another encoding leaves the declaration as it was.
            encoding="utf-8",
            **PARSER_OPTIONS,
        )


_thread = _PerThread()


def load(raw: bytes) -> Element:
    """The root element of any well-formed XML document. Raises `TelegramRejected`."""
    if len(raw) > MAX_BYTES:
        raise TelegramRejected(f"too large: over the limit of {MAX_BYTES:,} bytes")
    if bch.starts_with_bch(raw):
        raw = bch.read_message(raw, MAX_BYTES).body
    data = _from_wide_encoding(_gunzip(raw) if raw.startswith(GZIP_MAGIC) else raw)
    try:
        return _parse_utf8(data)
    except TelegramRejected:
        recoded = _from_japanese_encoding(data)
        if recoded is None:
            raise
    return _parse_utf8(recoded)


def _gunzip(raw: bytes) -> bytes:
    stream = zlib.decompressobj(wbits=zlib.MAX_WBITS | 16)
    try:
        data = stream.decompress(raw, MAX_BYTES + 1)
    except zlib.error as error:
        raise TelegramRejected(f"damaged gzip data: {error}") from None
    if len(data) > MAX_BYTES:
        raise TelegramRejected(f"too large: decompresses to over the limit of {MAX_BYTES:,} bytes")
    if not stream.eof:
        raise TelegramRejected("cut off: the gzip data ends early")
    if stream.unused_data.strip(_PADDING):
        raise TelegramRejected("more follows the gzip data: give each telegram a file of its own")
    return data


def _from_wide_encoding(data: bytes) -> bytes:
    encoding = bom_encoding(data)
    if encoding is None and data[:4].count(0) == 2 and b"<" in data[:64]:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    if encoding is None or encoding == "utf-8-sig":
        return data
    try:
        return data.decode(encoding).encode()
    except UnicodeError as error:
        raise TelegramRejected(f"cut off or damaged: {error}") from None


def _from_japanese_encoding(data: bytes) -> bytes | None:
    # Many wrong guesses decode without an error, but only the right one spells the issuing office.
    for encoding in _JAPANESE_ENCODINGS:
        with suppress(UnicodeError):
            text = data.decode(encoding)
            if terms.METEOROLOGICAL in text:
                return text.encode()
    return None


def _parse_utf8(data: bytes) -> Element:
    data = data[_end_of(_LEADING_BLANKS, data) :].rstrip(_PADDING)
    if not data:
        raise TelegramRejected("empty: there is no telegram in it")
    start = _end_of(_PROLOG, data)
    if _HTML.match(data, start):
        raise TelegramRejected("an HTML page, not a JMA telegram")
    if data.startswith(b"<!DOCTYPE", start):
        raise TelegramRejected("has a DOCTYPE: JMA's telegrams have none, and no DTD is read")
    if not data.startswith(b"<"):
        raise TelegramRejected(f"not XML: it starts with {data[:20]!r}")
    # No tag or attribute is shorter than `<a>`, so a small document needs no counting.
    if len(data) > 3 * MAX_MARKUP and data.count(b"<") + data.count(b"=") > MAX_MARKUP:
        raise TelegramRejected(f"too large: over the limit of {MAX_MARKUP:,} tags and attributes")
    if LONG_NAMESPACE.search(data):
        raise TelegramRejected(f"a namespace is over the limit of {MAX_NAMESPACE_BYTES} bytes")
    try:
        return etree.fromstring(data, _thread.parser)
    except etree.XMLSyntaxError as error:
        raise TelegramRejected(_explain(error, data)) from None


def _end_of(pattern: re.Pattern[bytes], data: bytes) -> int:
    match = pattern.match(data)
    return match.end() if match else 0


def _explain(error: etree.XMLSyntaxError, data: bytes) -> str:
    # libxml2 quotes the input, which may be long and may hold control characters.
    detail = printable(str(error.msg)[:200])
    if "Excessive depth" in detail:
        return f"too deep: elements nest over the limit of {MAX_DEPTH} levels"
    if b"Report" in data[:500] and not re.search(rb"</[\w.:-]*Report\s*>", data):
        return f"cut off: the closing </Report> is missing ({detail})"
    try:
        data.decode()
    except UnicodeDecodeError as bad:
        return f"not UTF-8, UTF-16, Shift_JIS or EUC-JP text: bad byte at offset {bad.start}"
    return f"not well-formed XML: {detail}"
