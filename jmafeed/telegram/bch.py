"""The envelope in which JMA sends a telegram: a control header (BCH), a heading, and the body.

The header's checksum is not checked: its byte order is not known, and other receivers ignore it.
"""

import re
from codecs import BOM_UTF8
from typing import NamedTuple

from jmafeed.files.compression import CompressionError, decompress
from jmafeed.files.signatures import GZIP_MAGIC, ZIP_MAGIC
from jmafeed.telegram.errors import TelegramRejected

BCH_BYTES = 20

_FLAGS_AT, _XML_FLAGS = 4, 0x0C
_HEADING_LENGTH_AT = 9
# A text message states no length for its heading, which stands between line ends, before an STX.
_TEXT_HEADING = re.compile(rb"[\x01\r\n]*+[A-Z][ -;=-~]{5,60}[\r\n]++(?:\x02[\r\n]*+)?")
_XML_START = re.compile(rb"(?:%b)?\s*+<[?!A-Za-z]" % BOM_UTF8)
_END_OF_TEXT = b"\x03"


class Message(NamedTuple):
    heading: str  # such as "VXSE53 RJTD 010710"
    body: bytes  # unpacked
    is_xml: bool  # false for JMA's plain-text and binary products


def starts_with_bch(raw: bytes) -> bool:
    """Whether a file starts as a BCH does: a length of five words, then four reserved zero bits.

    Text can start like that too, as "E\\n" does, but not with binary flags and lengths after it.
    """
    header = raw[:BCH_BYTES]
    if len(header) < BCH_BYTES or header[0] & 0x0F != BCH_BYTES // 4 or header[1] & 0xF0:
        return False
    is_utf16 = not any(header[1::2]) and all(header[::2])
    return min(header) < ord("\t") and not is_utf16


def read_message(raw: bytes, max_bytes: int) -> Message:
    """Take a message out of its envelope. Raises `TelegramRejected`."""
    header_bytes = 4 * (raw[0] & 0x0F) if raw else 0
    if not BCH_BYTES <= header_bytes <= len(raw):
        raise TelegramRejected("its BCH is cut off, or states an impossible length")
    body_at = header_bytes + raw[_HEADING_LENGTH_AT]
    if body_at == header_bytes and (text_heading := _TEXT_HEADING.match(raw, header_bytes)):
        body_at = text_heading.end()
    if body_at > len(raw):
        raise TelegramRejected("cut off: it ends inside the heading after its BCH")
    heading = b" ".join(re.findall(rb"[!-~]+", raw[header_bytes:body_at])).decode()
    body = _unpack(raw[body_at:], max_bytes)
    return Message(heading, body, bool(raw[_FLAGS_AT] & _XML_FLAGS or _XML_START.match(body)))


def _unpack(body: bytes, max_bytes: int) -> bytes:
    """Go by the body's first bytes, since gzip has been met with no flag for it in the BCH."""
    try:
        if body.startswith(GZIP_MAGIC):
            return decompress(body, "gzip", max_bytes)
        if body.startswith(ZIP_MAGIC):
            return decompress(body, "zip", max_bytes)
    except CompressionError as error:
        raise TelegramRejected(f"after its BCH: {error}") from None
    return body.removesuffix(_END_OF_TEXT)
